import { analyse } from 'chardet'
import { InputError } from '../errors.ts'
import { byteView, decodeAs, decodeText, markedEncoding, type Bytes } from './decode.ts'

export interface LegacyText {
  text: string
  encoding: string
  /** Why the reading may be wrong. Show it, with a way to choose another `encoding`. */
  warning?: string
}

const isUnicode = (encoding: string): boolean => /^utf-(8|16[lb]e)$/.test(encoding)

function tryDecode(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    const text = decodeAs(bytes, encoding)
    return /[\0\x80-\x9f]/.test(text) && !isUnicode(encoding) ? undefined : text
  } catch {
    return undefined
  }
}

/** The code pages that fit, likeliest first. Lines of plain ASCII, such as timestamps, would only blur that. */
function likelyEncodings(bytes: Uint8Array): string[] {
  const lines = Array.from(bytes.subarray(0, 65536), (byte) => String.fromCharCode(byte))
    .join('')
    .split(/[\r\n]+/)
    .filter((line) => /[\x80-\xff]/.test(line))
  const words = lines.join(' ')
  const sample = Uint8Array.from(words, (char) => char.charCodeAt(0))
  // Statistics need more than a few words, but accents scattered among plain letters are surely Latin.
  const scattered =
    !/[\x80-\xff]{4}/.test(words) && sample.filter((byte) => byte > 127).length < sample.length * 0.4
  const fitting = scattered ? /^(windows-125[024]|iso-8859-[29])$/ : /^(?!utf|ascii)/
  const names = analyse(sample).map(({ name }) => name.toLowerCase().replace(/^iso-8859-1$/, 'windows-1252'))
  return [...new Set([...names, 'windows-1252'])].filter((name) => fitting.test(name))
}

/** Unicode with a few bad bytes. A code page's letters seldom form valid UTF-8, so there the bad ones outnumber. */
function damagedUnicode(bytes: Uint8Array, name: string, named: string | undefined): LegacyText | undefined {
  const encoding = named ?? 'utf-8'
  const text = decodeAs(bytes, encoding, false)
  const count = (pattern: RegExp): number => text.length - text.replace(pattern, '').length
  if (text.includes('\0') || (!named && count(/\ufffd/g) > count(/[\x80-\ufffc]/g))) return undefined
  const line = text.split('\ufffd', 1)[0]!.split('\n').length
  const warning = `${name} was read as ${encoding.toUpperCase()}, but has bytes that are not, first on line ${line}. They show as "\ufffd".`
  return { text, encoding, warning }
}

/**
 * Like `decodeText`, but a file that is not Unicode is read in `encoding`, or else in the likeliest code page
 * with a warning. It carries letter statistics for many languages, so load it only when it is needed.
 */
export function decodeLegacyText(
  source: Bytes,
  name: string,
  options: { encoding?: string } = {},
): LegacyText {
  const bytes = byteView(source)
  const marked = markedEncoding(bytes)
  const named = marked ?? options.encoding
  if (isUnicode(named ?? 'utf-8') && tryDecode(bytes, named ?? 'utf-8') === undefined) {
    const damaged = damagedUnicode(bytes, name, named)
    if (damaged) return damaged
  }
  if (!marked && options.encoding) {
    const text = tryDecode(bytes, options.encoding)
    if (text !== undefined) return { text, encoding: options.encoding }
    throw new InputError(`${name}: cannot be read in the encoding "${options.encoding}"`, 'invalid_encoding')
  }
  if (!marked && tryDecode(bytes, 'utf-8') === undefined) {
    for (const encoding of likelyEncodings(bytes)) {
      const text = tryDecode(bytes, encoding)
      if (text === undefined) continue
      const lines = text.split('\n')
      const at = lines.findIndex((line) => /[^\0-\x7f]/.test(line))
      const warning = `${name} is not Unicode and does not name its code page. It was read as ${encoding}, which makes line ${at + 1} "${lines[at]?.slice(0, 60)}". If that is wrong, choose another encoding or save it as UTF-8.`
      return { text, encoding, warning }
    }
  }
  return { text: decodeText(bytes, name), encoding: marked ?? 'utf-8' }
}
