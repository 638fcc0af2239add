/** Files that the bundler imports as text. */

declare module "*.v" {
  const text: string;
  export default text;
}

declare module "*.blif" {
  const text: string;
  export default text;
}

declare module "*.bench" {
  const text: string;
  export default text;
}

declare module "*.toml" {
  const text: string;
  export default text;
}

declare module "*.css" {
  const text: string;
  export default text;
}
