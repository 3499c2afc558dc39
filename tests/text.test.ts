import assert from 'node:assert/strict'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { after, before, describe, it } from 'node:test'
import { createCanvas } from '@napi-rs/canvas'
import { build } from 'esbuild'
import { textSpec } from '../lib/scene/layers.ts'
import { fontFiles } from '../lib/text/testing/font-files.ts'
import { openFonts } from '../server/fonts/engine.ts'
import { NodeLoader } from '../server/rendering/loader/node-loader.ts'
import { projectFolder, scratchFolder } from './support/folders.ts'
import { launchBrowser, openEditor, startHost } from './support/page.ts'

const [width, height] = [400, 240]
const box = { width: 300, height: 200 }
const folder = scratchFolder()
const files = fontFiles()
let browser, host, page, mash, serverFonts

before(async () => {
  for (const [format, bytes] of Object.entries(files)) writeFileSync(join(folder, `font.${format}`), bytes)
  ;[browser, host] = await Promise.all([launchBrowser(), startHost({ folder })])
  const entryPoints = [join(projectFolder, 'client/fonts/engine.ts')]
  const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', write: false })
  host.routes['/@mashermedia/client/text-engine.js'] = outputFiles[0].text
  host.routes['/text.html'] =
    `<!doctype html><meta http-equiv="content-security-policy" content="script-src 'self'"><title>Text</title>`
  const media = [...Object.keys(files), 'gone'].map((id) => ({
    id,
    source: 'text',
    resources: [{ type: 'raw', request: { endpoint: `${host.url}/font.${id}` } }],
  }))
  mash = { media }
  serverFonts = openFonts(
    new NodeLoader({ directory: folder, allowPrivateAddresses: true, cacheDirectory: scratchFolder() }),
    mash,
  )
  page = await browser.newPage()
  await page.addInitScript('window.__name = (value) => value')
  await page.goto(`${host.url}/text.html`)
  await page.evaluate(async (url) => {
    const { openFonts } = await import(url)
    window.fonts = openFonts(async (media) => ({ url: media.resources[0].request.endpoint }))
  }, '/@mashermedia/client/text-engine.js')
})

after(() => Promise.all([browser.close(), host.close()]))

/** Runs as it is in both Chromium and Node. */
async function paint(fonts, canvas, { spec, box, mash, color, turn, shift }) {
  const problems = await fonts.load(spec, mash)
  const context = canvas.getContext('2d')
  context.fillStyle = '#468'
  context.fillRect(0, 0, canvas.width, canvas.height)
  context.translate(canvas.width / 2 + 0.3 + shift, canvas.height / 2 + 0.4)
  context.rotate(turn)
  context.scale(1.1, 1.1)
  fonts.painter.draw(context, spec, box, { color, decoration: true })
  const { data } = context.getImageData(0, 0, canvas.width, canvas.height)
  const green = Array.from({ length: data.length / 4 }, (_, index) =>
    String.fromCharCode(data[index * 4 + 1]),
  )
  const { lines, block } = fonts.painter.layout(spec, box)
  return { problems, lines, block, green: green.join('') }
}

function jobOf({ color = '#fff', turn = 0, shift = 0, ...container }) {
  return { spec: textSpec({ size: 0.15, ...container }, height), box, color, turn, shift }
}

function inChromium(style) {
  const canvas = `Object.assign(document.createElement('canvas'), ${JSON.stringify({ width, height })})`
  return page.evaluate(`(${paint})(fonts, ${canvas}, ${JSON.stringify({ ...jobOf(style), mash })})`)
}

const inSkia = (style) => paint(serverFonts, createCanvas(width, height), jobOf(style))

/** The root of the mean squared difference, in levels. */
function difference({ green: a }, { green: b }) {
  let sum = 0
  for (let index = 0; index < a.length; index++) sum += (a.charCodeAt(index) - b.charCodeAt(index)) ** 2
  return Math.sqrt(sum / a.length)
}

const closeEnough = 1.5
const latin = 'AVATAR offers a fine waffle, twice'
const cases = {
  Latin: { text: latin },
  'Arabic with Latin': { text: 'مَرْحَبًا بالعالم (Media 123) والسلام عليكم', align: 'right' },
  'Chinese, Japanese and Korean': { text: '你好，世界。こんにちは、안녕하세요', weight: 700 },
  emoji: { text: 'Family 👨‍👩‍👧 🇯🇵 👍🏽 ❤️ 1️⃣ 😀😀' },
  'stroke, shadow and box': {
    text: latin,
    stroke: {},
    shadow: { color: 'lime', x: 0.2 },
    background: {},
    turn: 0.2,
  },
  'translucent letters': { text: latin, font: 'font-pacifico', weight: 800, stroke: {}, color: '#ffffff40' },
  ...Object.fromEntries(
    Object.keys(files).map((font) => [`${font} by URL`, { text: `${latin} again 好`, font }]),
  ),
}

describe('text in Chromium and in Skia', () => {
  it('fetches only what a Latin title needs', async () => {
    await inChromium({ text: latin })
    const fetched = host.requests.map(({ path }) => path.split('/client/fonts/')[1]).filter(Boolean)
    assert.deepEqual(fetched, ['font-inter-unicode.json', 'inter-latin-wght-normal.woff2'])
  })

  for (const [name, style] of Object.entries(cases))
    it(`agrees on ${name}`, async (test) => {
      const [preview, render] = [await inChromium(style), await inSkia(style)]
      assert.deepEqual([preview.problems, render.problems.warnings], [[], []])
      assert.ok(preview.lines.length > 1)
      assert.deepEqual([preview.lines, preview.block], [render.lines, render.block])
      const levels = difference(preview, render)
      test.diagnostic(`${levels.toFixed(2)} levels apart`)
      assert.ok(levels < closeEnough, `${levels} levels apart`)
    })

  it('would notice a quarter of a pixel', async () => {
    assert.ok(
      difference(await inChromium(cases.Latin), await inSkia({ ...cases.Latin, shift: 0.25 })) > closeEnough,
    )
  })

  it("kerns, ligates and joins as the browser's own shaper does", async () => {
    const samples = [
      ['inter-latin', 'AVAToWa->', 700],
      ['playfair-display-latin', 'affluentfjord', 400, 'font-playfair-display'],
      ['noto-sans-arabic-arabic', 'الإسلامُعليكم', 600],
      ['noto-sans-devanagari-devanagari', 'हिन्दीक्षर्कि', 400],
      ['noto-sans-thai-thai', 'ที่นี่น้ำ', 400],
    ]
    for (const [file, text, weight, font] of samples) {
      const expected = await page.evaluate(
        async ([file, text, weight]) => {
          const url = `url(/@mashermedia/client/fonts/${file}-wght-normal.woff2)`
          document.fonts.add(await new FontFace(file, url, { weight: '100 900' }).load())
          const context = document.createElement('canvas').getContext('2d')
          context.font = `${weight} 2000px ${file}`
          return context.measureText(text).width / 2000
        },
        [file, text, weight],
      )
      const { block } = await inSkia({ text, weight, font, size: 0.01 })
      assert.ok(Math.abs(block.width - expected) < 0.01, `${text}: ${block.width} ems, not ${expected}`)
    }
  })

  it('reports a missing font or glyph in the browser, and still draws', async () => {
    const [plain, gone] = [await inChromium({ text: latin }), await inChromium({ text: latin, font: 'gone' })]
    assert.match(gone.problems.join(), /The font "gone" could not be loaded: status 404/)
    assert.equal(difference(plain, gone), 0)
    assert.match((await inChromium({ text: '𒀀' })).problems.join(), /U\+12000/)
  })
})

describe('a title in the editor', () => {
  let editor, inspector
  const title = () => editor.evaluate(() => element.toJSON().tracks[0].clips[0].container)
  const picture = () =>
    editor.evaluate(async () => new Uint8Array(await (await element.snapshot()).arrayBuffer()).join())
  const load = (font?: string) =>
    editor.evaluate((mash) => element.load(mash), {
      width,
      height,
      tracks: [{ clips: [{ container: { type: 'text', text: 'Title', size: 0.3, font } }] }],
    })

  before(async () => {
    editor = await openEditor(browser, host, { attributes: 'local' })
    inspector = editor.locator('mm-inspector')
  })

  it('types straight into a new title', async () => {
    await editor.getByRole('button', { name: 'Add title' }).click()
    await inspector.locator('textarea:focus').waitFor()
    await editor.keyboard.type('Just so')
    const texts = await editor.evaluate(() =>
      element.toJSON().tracks.flatMap(({ clips }) => clips.map(({ container }) => container.text)),
    )
    assert.deepEqual(texts, ['Just so'])
  })

  it('takes a font that is imported in the inspector', async () => {
    await load('font-anton')
    const expected = await picture()
    await load()
    assert.notEqual(await picture(), expected)
    await editor.locator('[data-clip]').click()
    const chooser = editor.waitForEvent('filechooser')
    await inspector.getByRole('button', { name: 'Import a font' }).click()
    await (await chooser).setFiles(join(folder, 'font.ttf'))
    await editor.waitForFunction(() => element.toJSON().tracks[0].clips[0].container.font)
    assert.equal(await picture(), expected)
  })

  it('undoes a whole drag of a slider at once', async () => {
    await load()
    await editor.locator('[data-clip]').click()
    const slider = await inspector.getByRole('slider', { name: 'Size' }).boundingBox()
    await editor.mouse.move(slider.x + slider.width / 2, slider.y + slider.height / 2)
    await editor.mouse.down()
    await editor.mouse.move(slider.x - 20, slider.y, { steps: 5 })
    await editor.mouse.up()
    assert.equal((await title()).size, 0.01)
    await editor.keyboard.press('ControlOrMeta+z')
    assert.equal((await title()).size, 0.3)
    await editor.keyboard.press('ArrowRight')
    assert.equal((await title()).size, 0.305)
    assert.deepEqual(editor.faults, [])
  })
})
