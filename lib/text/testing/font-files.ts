import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { inflateSync } from 'node:zlib'

const require = createRequire(import.meta.url)

export function packagedFont(name: 'anton' | 'pacifico', format: 'woff' | 'woff2'): Buffer {
  return readFileSync(require.resolve(`@fontsource/${name}/files/${name}-latin-400-normal.${format}`))
}

/** The TrueType font inside a WOFF file. */
function unpacked(woff: Buffer): Buffer {
  const count = woff.readUInt16BE(12)
  const head = Buffer.alloc(12 + 16 * count)
  woff.copy(head, 0, 4, 8)
  head.writeUInt16BE(count, 4)
  let offset = head.length
  const tables = Array.from({ length: count }, (_, index) => {
    const [tag, start, stored, length, checksum] = [0, 4, 8, 12, 16].map((at) =>
      woff.readUInt32BE(44 + 20 * index + at),
    )
    const data = woff.subarray(start, start + stored)
    const table = Buffer.concat([stored < length ? inflateSync(data) : data], (length + 3) & ~3)
    ;[tag, checksum, offset, length].forEach((value, at) =>
      head.writeUInt32BE(value, 12 + 16 * index + 4 * at),
    )
    offset += table.length
    return table
  })
  return Buffer.concat([head, ...tables])
}

/** The same letters with PostScript outlines, and no kerning. */
function asPostScript(trueType: Buffer): Buffer {
  const { Font, parse } = require('opentype.js')
  const source = parse(new Uint8Array(trueType).buffer)
  const letters = Array.from({ length: 95 }, (_, index) =>
    source.charToGlyph(String.fromCharCode(32 + index)),
  )
  const { unitsPerEm, ascender, descender } = source
  const glyphs = [source.glyphs.get(0), ...letters].map((glyph, index) =>
    Object.assign(glyph, { name: `g${index}` }),
  )
  const font = new Font({
    familyName: 'Anton',
    styleName: 'Regular',
    unitsPerEm,
    ascender,
    descender,
    glyphs,
  })
  return Buffer.from(font.toArrayBuffer())
}

/** One typeface in each format. */
export function fontFiles() {
  const woff = packagedFont('anton', 'woff')
  const ttf = unpacked(woff)
  return { ttf, otf: asPostScript(ttf), woff, woff2: packagedFont('anton', 'woff2') }
}
