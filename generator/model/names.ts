/**
 * Two spellings that look alike are one name: composed or decomposed accents, the micro sign and
 * mu, full-width letters, and the ligatures and italic letters that come with a formula copied from a PDF.
 */
export function canonicalName(name: string): string {
  return name
    .normalize('NFC')
    .replace(/[µℎℯ\ufb00-\ufb04０-９Ａ-Ｚａ-ｚ\u{1d400}-\u{1d7ff}]/gu, (letter) =>
      letter.normalize('NFKC'),
    );
}

/** A name as it is given from outside a spec, where `K[3]` may stand for `K_3`. */
export function outerName(written: string): string {
  return canonicalName(written)
    .replace(/\s*[[,]\s*/g, '_')
    .replace(/\s*\]$/, '');
}
