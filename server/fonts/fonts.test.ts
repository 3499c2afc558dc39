import assert from 'node:assert/strict'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, it } from 'node:test'
import { createCanvas } from '@napi-rs/canvas'
import fc from 'fast-check'
import { offeredFonts } from '../../lib/assets/fonts.ts'
import { textSpec } from '../../lib/scene/layers.ts'
import { fontFiles, packagedFont } from '../../lib/text/testing/font-files.ts'
import { scratchFolder } from '../../tests/support/folders.ts'
import { NodeLoader } from '../rendering/loader/node-loader.ts'
import { openFonts } from './engine.ts'
import { probeFont } from './probe.ts'

const folder = scratchFolder()
const loader = new NodeLoader({ directory: folder, cacheDirectory: scratchFolder() })
const mash = { media: [{ id: 'own', source: 'text', resources: [{ request: { endpoint: 'own.font' } }] }] }
const ownFile = join(folder, 'own.font')

/** Sets text with an em of 40 pixels, in a box `ems` wide. */
async function typeset(container, ems = 100) {
  const fonts = openFonts(loader, mash)
  const spec = textSpec({ size: 0.4, ...container }, 100)
  const box = { width: ems * 40, height: 100 }
  const loaded = await fonts.load(spec)
  const draw = ({ color = '#fff', decoration = true, scale = 1, shift = 0 } = {}) => {
    const context = createCanvas(400 * scale, 200 * scale).getContext('2d')
    context.setTransform(scale, 0, 0, scale, 200 * scale + shift, 100 * scale)
    fonts.painter.draw(context, spec, box, { color: color || undefined, decoration })
    return context.getImageData(0, 0, 400 * scale, 200 * scale)
  }
  return {
    ...loaded,
    ...fonts.painter.layout(spec, box),
    bounds: fonts.painter.bounds(spec, box),
    draw,
    fonts,
    spec,
  }
}

/** How much is painted, where its centre is and how far it reaches, from the middle of the picture. */
function inkOf({ data, width, height }) {
  const ink = { amount: 0, x: 0, y: 0, left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity }
  for (let index = 0; index < width * height; index++) {
    const alpha = data[index * 4 + 3] / 255
    if (alpha < 0.01) continue
    const [x, y] = [(index % width) + 0.5 - width / 2, Math.floor(index / width) + 0.5 - height / 2]
    ink.amount += alpha
    ink.x += alpha * x
    ink.y += alpha * y
    ;[ink.left, ink.right] = [Math.min(ink.left, x), Math.max(ink.right, x)]
    ;[ink.top, ink.bottom] = [Math.min(ink.top, y), Math.max(ink.bottom, y)]
  }
  return { ...ink, x: ink.x / ink.amount, y: ink.y / ink.amount }
}

const near = (actual, expected, slack) =>
  assert.ok(Math.abs(actual - expected) <= slack, `${actual} is not within ${slack} of ${expected}`)

describe('laying out text', () => {
  const linesOf = async (text, ems) => (await typeset({ text }, ems)).lines

  it('breaks at spaces, hyphens and line ends, and inside a word only when it must', async () => {
    assert.deepEqual(await linesOf('One well-known fox\r\n\nran', 5), ['One well-', 'known fox', '', 'ran'])
    assert.deepEqual(await linesOf('a 0000000000 b', 3), ['a', '0000', '0000', '00 b'])
    assert.deepEqual(await linesOf('ab', 0), ['a', 'b'])
  })

  it('breaks Chinese between characters, but not before punctuation', async () => {
    assert.deepEqual(await linesOf('你好世界，再见。', 4.2), ['你好世', '界，再', '见。'])
  })

  it('breaks lines alike at every output size', async () => {
    const { fonts, spec, block } = await typeset({ text: 'Exactly fits' })
    for (const ems of [block.width - 0.001, block.width + 0.001]) {
      const at = (size) => fonts.painter.layout({ ...spec, size }, { width: ems * size, height: 1 }).lines
      assert.equal(at(40).length, ems < block.width ? 2 : 1)
      for (const size of [0.7, 7.77, 86.4, 2000]) assert.deepEqual(at(size), at(40))
    }
  })

  it('aligns lines, and centres capitals in the box', async () => {
    const at = async (align) => inkOf((await typeset({ text: 'H\nH', align }, 8)).draw())
    const [left, center, right] = [await at('left'), await at('center'), await at('right')]
    near(left.left, -157, 2)
    near(right.right, 157, 2)
    near(center.x, 0, 0.3)
    near(center.top, -center.bottom, 1)
    near(center.bottom - center.top, 48 + 29, 1.5)
  })

  it('orders right-to-left words around a left-to-right one, and mirrors brackets', async () => {
    const outlines = async (text) => (await typeset({ text })).glyphs.map((glyph) => glyph.outlines)
    const parts = await Promise.all(['ב', '(', 'a', 'b', ')', 'א'].map(outlines))
    assert.deepEqual(await outlines('א (ab) ב'), parts.flat())
  })

  it('draws each emoji sequence as one coloured picture', async () => {
    for (const text of ['😀', '👨‍👩‍👧', '🇯🇵', '👍🏽', '❤️', '1️⃣', '#\u20e3', '🏳️‍🌈', '🏃‍♂️']) {
      const { glyphs, block } = await typeset({ text })
      assert.deepEqual([glyphs.length, block.width], [1, 1], text)
      assert.ok(
        glyphs[0].outlines.every(({ color }) => color),
        text,
      )
    }
  })

  it('sets any mixture of scripts, marks and controls, and loses no letter', async () => {
    const parts = [
      ...'aZ1 (-.لاعَّאָकि्रทีำ่😀🏽🇯好、ᄀ𞤀',
      ...'\u0301\u200c\u200d\u202e\u2067\u2069\ufe0f\u20e3\u00ad\n\ud83d',
    ]
    const texts = fc.string({ unit: fc.constantFrom(...parts), maxLength: 12 })
    const fonts = fc.constantFrom(...offeredFonts.map(({ id }) => id))
    await fc.assert(
      fc.asyncProperty(texts, fonts, fc.integer({ min: 0, max: 5 }), async (text, font, ems) => {
        const { lines, bounds } = await typeset({ text, font, weight: 700 }, ems)
        const letters = (given) => given.normalize('NFC').match(/\p{L}/gu)
        assert.deepEqual(letters(lines.join('\n')), letters(text))
        assert.ok(Object.values(bounds).every(Number.isFinite))
      }),
      { seed: 7, numRuns: 100 },
    )
  })

  it('takes ideographs from the Japanese font beside kana', async () => {
    const [alone, withKana] = [await typeset({ text: '直' }), await typeset({ text: '直す' })]
    assert.notDeepEqual(alone.glyphs[0].outlines, withKana.glyphs[0].outlines)
  })
})

describe('drawing text', () => {
  it('makes every bundled font bolder, whether or not it has a bold', async () => {
    for (const { id: font } of offeredFonts) {
      const amount = async (weight) => inkOf((await typeset({ text: 'Hon', font, weight })).draw()).amount
      assert.ok((await amount(700)) > 1.1 * (await amount(400)), font)
    }
  })

  it('moves by fractions of a pixel', async () => {
    const { draw } = await typeset({ text: 'Slow pan' })
    for (const shift of [0.1, 0.3, 0.55]) near(inkOf(draw({ shift })).x - inkOf(draw()).x, shift, 0.08)
  })

  it('scales a shadow with the picture, and casts it without the letters', async () => {
    const { draw } = await typeset({ text: 'I', shadow: { color: 'red', x: 1, y: 0.5, blur: 0.2 } })
    const [small, large] = [1, 2].map((scale) => inkOf(draw({ color: '', scale })))
    near(small.x, 40, 0.3)
    near(small.y, 20, 0.3)
    near(large.x, 80, 0.5)
    near(large.right - large.left, 2 * (small.right - small.left), 3)
  })

  it('keeps a stroke outside letters that can be seen through', async () => {
    const { draw } = await typeset({ text: 'I', size: 1.5, weight: 900, stroke: { width: 0.1 } })
    const hollow = draw({ color: 'transparent' })
    assert.equal(hollow.data[(100 * 400 + 200) * 4 + 3], 0)
    near(inkOf(hollow).right - inkOf(draw({ decoration: false })).right, 15, 1)
  })

  it('paints nothing outside its bounds', async () => {
    for (const style of [
      {},
      { stroke: { width: 0.2 } },
      { shadow: { x: -0.4, blur: 0.5 } },
      { background: {} },
    ]) {
      const { draw, bounds } = await typeset({ text: 'Åjy 😀', font: 'font-pacifico', ...style })
      const { left, right, top, bottom } = inkOf(draw())
      const margins = [
        left - bounds.x,
        top - bounds.y,
        bounds.x + bounds.width - right,
        bounds.y + bounds.height - bottom,
      ]
      assert.ok(
        margins.every((margin) => margin >= -0.5 && margin < 22),
        margins.join(),
      )
    }
  })

  it('draws no background for no text', async () => {
    assert.equal(inkOf((await typeset({ text: ' \n', background: {} })).draw()).amount, 0)
  })
})

describe('loading fonts', () => {
  it('reports a character that no font has, and draws a box for it', async () => {
    const { warnings, draw } = await typeset({ text: '𒀀' })
    assert.match(warnings.join(), /"𒀀" \(U\+12000\)/)
    assert.ok(inkOf(draw()).amount > 100)
    assert.deepEqual(
      (await typeset({ text: 'é\u200d\u200f\u00ad\u00a0\u2003\u202f\t→ Ж ع 한 ก क' })).warnings,
      [],
    )
  })

  it('knows each format by its content, and draws the same from all', async () => {
    const expected = inkOf((await typeset({ text: 'Hi Ж', font: 'font-anton' })).draw()).amount
    for (const [format, bytes] of Object.entries(fontFiles())) {
      writeFileSync(ownFile, bytes)
      assert.deepEqual(await probeFont(ownFile, 'own.font'), { family: 'Anton', format })
      near(inkOf((await typeset({ text: 'Hi Ж', font: 'own' })).draw()).amount, expected, 3)
    }
  })

  it('follows a font that is replaced under the same name', async () => {
    const withFont = (name) => {
      writeFileSync(ownFile, packagedFont(name, 'woff2'))
      return typeset({ text: 'Title', font: 'own' })
    }
    const [first, second, third] = [
      await withFont('anton'),
      await withFont('pacifico'),
      await withFont('anton'),
    ]
    assert.notEqual(second.fingerprint, first.fingerprint)
    assert.notDeepEqual(second.draw().data, first.draw().data)
    assert.equal(third.fingerprint, first.fingerprint)
  })

  it('names a font that is missing, damaged or no font', async () => {
    const refused = (font, message) =>
      assert.rejects(typeset({ text: 'A', font }), { name: 'InputError', message })
    await refused('nowhere', /nowhere/)
    for (const bytes of Object.values(fontFiles())) {
      writeFileSync(ownFile, bytes.subarray(0, bytes.length / 3))
      await refused('own', /"own.*" is damaged/)
    }
    writeFileSync(ownFile, Buffer.from(packagedFont('anton', 'woff2')).fill(0x7f, 16, 20))
    await refused('own', /larger than 64 MB/)
    for (const text of ['<html>', 'true story, in a text file']) {
      writeFileSync(ownFile, text)
      await refused('own', /is not a TTF, OTF, WOFF or WOFF2 font/)
      assert.equal(await probeFont(ownFile, 'own.font'), undefined)
    }
  })
})
