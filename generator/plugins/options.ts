/** Apart from the plugin, so that a user's compiler need not read the types of every bundler. */
export interface Options {
  /** The paths that are specs. The default takes `*.model.yaml` and `*.model.yml`. */
  readonly include?: RegExp;
  /** Whether to write each spec's types beside it, for the editor and `tsc`. The default is true. */
  readonly declarations?: boolean;
}

/** webpack's own types do not compile under every library of TypeScript's, so this stands in for them. */
export type WebpackPlugin = { apply(compiler: object): void };
