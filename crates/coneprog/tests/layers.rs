//! The crate's modules are layers, and only `cones` tells one kind of cone from another.

use std::fs;
use std::path::{Path, PathBuf};

/// Each may use those before it.
const LAYERS: [&str; 10] =
    ["runtime", "linalg", "cones", "data", "kkt", "ipm", "transform", "solver", "integer", "conflict"];

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// Each file below a folder with its code, but for comments and unit tests.
fn files(folder: &Path) -> Vec<(PathBuf, String)> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(files(&path));
        } else if !path.ends_with("tests.rs") {
            let text = fs::read_to_string(&path).unwrap();
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            let code: Vec<&str> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
            found.push((path, code.join("\n")));
        }
    }
    found
}

#[test]
fn every_module_is_a_layer() {
    let entries =
        fs::read_dir(source()).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut found: Vec<String> = entries.filter(|name| name != "lib.rs").collect();
    let mut layers = LAYERS;
    found.sort();
    layers.sort();
    assert_eq!(found, layers);
}

#[test]
fn imports_run_one_way() {
    let mut imports = 0;
    for (level, layer) in LAYERS.iter().enumerate() {
        for (path, code) in files(&source().join(layer)) {
            for rest in code.split("crate::").skip(1) {
                let name = rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
                assert!(LAYERS[..=level].contains(&name), "{} uses crate::{name}", path.display());
                imports += 1;
            }
        }
    }
    assert!(imports > LAYERS.len());
}

#[test]
fn only_cones_asks_for_a_kind() {
    let asks = |line: &&str| {
        let Some((before, after)) = line.split_once("ConeKind::") else { return false };
        ["==", "!=", "matches!", "let "].iter().any(|mark| before.trim_end().ends_with(mark.trim_end()))
            || before.contains("matches!(")
            || after.contains("=>")
            || after.starts_with(['*', '{'])
    };
    let askers = |layer: &str| -> Vec<PathBuf> {
        let found = files(&source().join(layer)).into_iter();
        found.filter(|(_, code)| code.lines().any(|line| asks(&line))).map(|(path, _)| path).collect()
    };
    assert!(!askers("cones").is_empty());
    for layer in LAYERS.iter().filter(|&&layer| layer != "cones") {
        assert_eq!(askers(layer), Vec::<PathBuf>::new());
    }
}
