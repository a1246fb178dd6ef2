// `npm run build`, and with --debug `npm run build:debug`.
import { buildAddon, buildJavaScript, installMissingDependencies } from './lib/build.mjs';

installMissingDependencies();
buildAddon(process.argv.includes('--debug') ? 'debug' : 'release');
buildJavaScript();
