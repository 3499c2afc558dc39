import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { after, before, beforeEach, test } from 'node:test'
import { scratchFolder } from './support/folders.ts'
import { makeNumberedVideo } from './support/media.ts'
import { launchBrowser, openEditor, startHost } from './support/page.ts'

const folder = scratchFolder()
const square = { x: 0.25, y: 0.25, width: 0.2, height: 0.2 }
const mashWith = (container: object, track = {}) => ({
  width: 400,
  height: 400,
  fps: 10,
  tracks: [
    { clips: [{ id: 'back', duration: 4, content: { color: '#204080' } }] },
    { ...track, clips: [{ id: 'front', duration: 4, content: { color: '#ffcc00' }, container }] },
  ],
})
let browser, host, page, player

const load = (mash) => page.evaluate((mash) => element.load(mash), mash)
const front = () => page.evaluate(() => element.toJSON().tracks[1].clips[0].container)
const button = (name: string) => player.getByRole('button', { name, exact: true })

/** Moves the pointer to fractions of the picture. */
async function pointAt(x: number, y: number, steps = 1) {
  const area = await player.getByRole('application').boundingBox()
  await page.mouse.move(area.x + x * area.width, area.y + y * area.height, { steps })
}

async function hold(from: number[], to: number[]) {
  await pointAt(...from)
  await page.mouse.down()
  await pointAt(...to, 3)
}

const drag = (from: number[], to: number[]) => hold(from, to).then(() => page.mouse.up())
const click = (x: number, y: number) => drag([x, y], [x, y])

function assertNear(found: object, expected: object, within = 0.006) {
  const isNear = Object.entries(expected).every(([name, value]) => Math.abs(found[name] - value) <= within)
  assert.ok(isNear, `found ${JSON.stringify(found)}, but expected ${JSON.stringify(expected)}`)
}

before(async () => {
  host = await startHost({ folder })
  browser = await launchBrowser()
  page = await openEditor(browser, host, { attributes: 'local' })
  player = page.locator('mm-player')
})
beforeEach(() => load(mashWith(square)))
after(async () => {
  await browser?.close()
  host?.close()
})

test('the longer side of the picture is --size-player-pix, where the panel has room', async () => {
  const sizeFor = async (width, height) => {
    await load({ ...mashWith(square), width, height })
    const box = await player.locator('canvas').boundingBox()
    return [box.width, box.height]
  }
  await page.evaluate(() => element.style.setProperty('--size-player-pix', '240px'))
  assert.deepEqual(
    [await sizeFor(800, 400), await sizeFor(400, 800)],
    [
      [240, 120],
      [120, 240],
    ],
  )
})

test('a drag moves the clip under the pointer, as one undo step', async () => {
  await drag([0.25, 0.25], [0.7, 0.35])
  assertNear(await front(), { ...square, x: 0.7, y: 0.35 })
  await page.keyboard.press('Control+z')
  assert.deepEqual(await front(), square)
})

test('a drag snaps to the centre with guides, and Escape cancels it', async () => {
  await hold([0.25, 0.25], [0.51, 0.49])
  assertNear(await front(), { x: 0.5, y: 0.5 }, 0)
  assert.equal(await player.locator('.guide').count(), 2)
  await page.keyboard.press('Escape')
  await pointAt(0.8, 0.8)
  await page.mouse.up()
  assert.deepEqual([await front(), await player.locator('.guide').count()], [square, 0])
})

test('a corner keeps the aspect and the opposite corner, and an edge changes one side', async () => {
  await click(0.25, 0.25)
  await drag([0.35, 0.35], [0.8, 0.7])
  assertNear(await front(), { x: 0.45, y: 0.45, width: 0.6, height: 0.6 })
  await drag([0.15, 0.45], [0.35, 0.3])
  assertNear(await front(), { x: 0.55, y: 0.45, width: 0.4, height: 0.6 })
})

test('the round handle turns it, and a turned box resizes along its own sides', async () => {
  await click(0.25, 0.25)
  await player.getByRole('slider', { name: 'Rotate' }).hover()
  await page.mouse.down()
  await pointAt(0.7, 0.26, 3)
  await page.mouse.up()
  assert.deepEqual(await front(), { ...square, rotation: 90 })
  await drag([0.25, 0.35], [0.25, 0.65])
  assertNear(await front(), { x: 0.25, y: 0.4, width: 0.5, height: 0.2 })
})

test('moving an animated clip sets a keyframe at the playhead', async () => {
  const x = [
    { time: 0, value: 0.2 },
    { time: 2, value: 0.4 },
  ]
  await load(mashWith({ ...square, x }))
  await page.evaluate(() => element.seek(1))
  await drag([0.3, 0.25], [0.7, 0.25])
  const moved = await front()
  assert.deepEqual([moved.x.map(({ time }) => time), moved.width], [[0, 1, 2], 0.2])
  assertNear(moved.x[1], { value: 0.7 })
})

test('a title is hit by its letters alone, and they grow with its corner', async () => {
  await load(mashWith({ type: 'text', text: 'Hello', size: 0.1, width: 0.6, height: 0.6 }))
  await click(0.25, 0.25)
  assert.equal(await player.getByRole('slider', { name: 'Resize' }).getAttribute('aria-valuenow'), '100')
  await click(0.5, 0.5)
  await drag([0.8, 0.8], [0.65, 0.65])
  assertNear(await front(), { width: 0.45, size: 0.075 })
  await pointAt(0.425, 0.425)
  for (const clickCount of [1, 2])
    await page.mouse.down({ clickCount }).then(() => page.mouse.up({ clickCount }))
  await page.locator('mm-inspector textarea:focus').waitFor()
})

test('a locked track is passed over', async () => {
  await load(mashWith(square, { locked: true }))
  await drag([0.25, 0.25], [0.4, 0.4])
  assert.deepEqual(await front(), square)
})

test('the keyboard selects, moves, resizes and turns', async () => {
  await player.getByRole('application').focus()
  for (const key of ['Enter', 'Shift+ArrowRight', 'ArrowDown', 'Tab', 'ArrowRight', 'Tab', 'Shift+ArrowLeft'])
    await page.keyboard.press(key)
  assert.deepEqual(await front(), { x: 0.3, y: 0.255, width: 0.204, height: 0.204, rotation: -15 })
  assert.equal(await page.evaluate(() => element.currentTime), 0)
})

test('the transport steps, plays, loops, mutes and fills the screen', async () => {
  await button('Next frame').click()
  await button('Next frame').click()
  await button('Previous frame').click()
  assert.equal(await player.getByRole('timer').locator('div').innerText(), '00:00:01 / 00:04:00')
  await button('Loop').click()
  await page.evaluate(() => element.seek(3.7))
  await button('Play').click()
  await page.waitForFunction(() => element.currentTime < 3)
  await button('Pause').click()
  await player.getByRole('slider', { name: 'Volume' }).fill('40')
  await button('Mute').click()
  await button('Unmute').click()
  assert.equal(await player.getByRole('slider', { name: 'Volume' }).inputValue(), '40')
  await button('Full screen').click()
  await player.getByRole('slider', { name: 'Position' }).fill('25')
  assert.equal(await page.evaluate(() => element.currentTime), 2.5)
  assert.ok((await player.locator('canvas').boundingBox()).height > 500)
  await button('Exit full screen').click()
  await button('Full screen').waitFor()
})

test('files that are dropped on it go in at the playhead, one after another', async () => {
  const bytes = [...readFileSync(makeNumberedVideo(join(folder, 'drop.mp4'), { seconds: 1 }))]
  await load({ fps: 10 })
  const dataTransfer = await page.evaluateHandle((bytes) => {
    const transfer = new DataTransfer()
    for (const name of ['one.mp4', 'two.mp4']) transfer.items.add(new File([new Uint8Array(bytes)], name))
    return transfer
  }, bytes)
  await player.locator('mm-screen').dispatchEvent('drop', { dataTransfer })
  await page.waitForFunction(() => element.duration === 2)
})

test('a missing file is named over the picture, and axe finds nothing', async () => {
  const decoded = { type: 'video', width: 16, height: 9, duration: 4, hasAudio: false }
  const mash = mashWith(square)
  mash.tracks[0].clips[0].content = { mediaId: 'lost' }
  await load({
    ...mash,
    media: [
      { id: 'lost', label: '<b>lost</b>', resources: [{ decoded, request: { endpoint: 'lost.mp4' } }] },
    ],
  })
  await player.getByText('<b>lost</b> is missing').waitFor()
  await button('Relink').waitFor()
  await click(0.25, 0.25)
  await page.addScriptTag({ path: createRequire(import.meta.url).resolve('axe-core') })
  const { violations } = await page.evaluate(() => axe.run({ fromShadowDom: ['media-masher', 'mm-player'] }))
  assert.deepEqual(
    violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    [],
  )
  assert.deepEqual(page.faults, [])
})
