// What the bundle takes from `yargs/helpers`.
export { default as Parser } from 'yargs-parser';
