macro_rules! tune {
    ($name:literal, $default:expr) => {{
        static V: std::sync::LazyLock<f64> = std::sync::LazyLock::new(|| {
            std::env::var($name).ok().and_then(|s| s.parse().ok()).unwrap_or($default)
        });
        *V
    }};
}
pub(crate) use tune;
