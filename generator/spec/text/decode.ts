/** A file's bytes as text, in the encodings that editors save. */

/** Bytes 0x80 to 0x9f of Windows-1252, which Node 20 decodes as Latin-1 control codes. */
const WINDOWS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

export function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // Without a byte-order mark, UTF-16 shows by the zero beside its first ASCII character.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0))
    return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || first === 0)
    return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return legacy(Buffer.from(bytes).toString('latin1'));
  }
}

const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;
const SEQUENCE_OR_BYTE = new RegExp(`${SEQUENCE.source}|[\\x80-\\x9f]`, 'g');

/** Windows-1252, or UTF-8 that another editor has added a few such bytes to. `raw` has a character for each byte. */
function legacy(raw: string): string {
  const strays = raw.replace(SEQUENCE, '').match(/[\x80-\xff]/g)?.length ?? 0;
  const isMostlyUtf8 = (raw.match(SEQUENCE)?.length ?? 0) > strays;
  return raw.replace(isMostlyUtf8 ? SEQUENCE_OR_BYTE : /[\x80-\x9f]/g, (found) =>
    found.length > 1
      ? Buffer.from(found, 'latin1').toString()
      : WINDOWS[found.charCodeAt(0) - 0x80]!,
  );
}
