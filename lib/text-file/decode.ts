import { InputError } from '../errors.ts'

// Browsers and Node both have it, but `lib` is compiled with the types of neither.
declare const TextDecoder: new (
  encoding: string,
  options: { fatal: boolean },
) => { decode(bytes?: Uint8Array, options?: { stream: boolean }): string }

export type Bytes = Uint8Array | ArrayBuffer

export function byteView(bytes: Bytes): Uint8Array {
  return bytes instanceof Uint8Array ? bytes : new Uint8Array(bytes)
}

/** The kind of Unicode that a byte-order mark shows, or the zero bytes of UTF-16 without one. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const [first, second, third] = bytes
  if (first === 0xff && second === 0xfe) return 'utf-16le'
  if (first === 0xfe && second === 0xff) return 'utf-16be'
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8'
  const head = bytes.subarray(0, bytes.subarray(0, 512).findLastIndex(Boolean) + 1)
  const lean = head.reduce((sum, byte, at) => (byte ? sum : sum + (at % 2 ? 1 : -1)), 0)
  if (Math.abs(lean) * 16 > head.length) return lean > 0 ? 'utf-16le' : 'utf-16be'
}

/** Drops byte-order marks at the start and padding at the end, and makes every line end `\n`. */
export function plainLines(text: string): string {
  let end = text.length
  while (end && '\0\x1a'.includes(text[end - 1]!)) end--
  return text
    .slice(0, end)
    .replace(/^\ufeff+/, '')
    .replace(/\r\r\n|\r\n?/g, '\n')
}

/** Throws if the encoding is unknown or, when `fatal`, if the bytes do not fit it. */
export function decodeAs(bytes: Uint8Array, encoding: string, fatal = true): string {
  const decoder = new TextDecoder(encoding, { fatal })
  // Unless it is streaming, Node 20 takes windows-1252 for Latin-1, which has no curly quotes or euro sign.
  return plainLines(decoder.decode(bytes, { stream: true }) + decoder.decode())
}

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. Every line of the result ends with `\n`. */
export function decodeText(source: Bytes, name: string): string {
  const bytes = byteView(source)
  const encoding = markedEncoding(bytes) ?? 'utf-8'
  let problem = 'is not UTF-8 or UTF-16 text'
  try {
    const text = decodeAs(bytes, encoding)
    if (!text.includes('\0')) return text
  } catch {
    const line = decodeAs(bytes, encoding, false).split('\ufffd', 1)[0]!.split('\n').length
    problem = `line ${line} is not ${encoding.toUpperCase()}, and the file does not say what encoding it has`
  }
  throw new InputError(`${name}: ${problem}. Save it as UTF-8.`, 'invalid_encoding')
}
