export type FontFormat = 'ttf' | 'otf' | 'woff' | 'woff2'

const signatures = new Map<string, FontFormat>([
  ['\0\x01\0\0', 'ttf'],
  ['true', 'ttf'],
  ['ttcf', 'ttf'],
  ['OTTO', 'otf'],
  ['wOFF', 'woff'],
  ['wOF2', 'woff2'],
])

/** The kind of font that a file's first five bytes announce. */
export function fontFormat(head: Uint8Array): FontFormat | undefined {
  const format = signatures.get(String.fromCharCode(...head.subarray(0, 4)))
  // The fifth is the top of a small count, which tells a font from a text that starts with "true".
  return format?.startsWith('woff') || !head[4] ? format : undefined
}
