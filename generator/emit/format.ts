/** Prettier, with the settings of this project, in which the runtime is written. */
export async function formatted(source: string): Promise<string> {
  const [prettier, babel, estree] = await Promise.all([
    import('prettier/standalone'),
    import('prettier/plugins/babel'),
    import('prettier/plugins/estree'),
  ]);
  return prettier.format(source, {
    parser: 'babel-ts',
    plugins: [babel, estree as object],
    singleQuote: true,
    printWidth: 100,
    endOfLine: 'lf',
  });
}
