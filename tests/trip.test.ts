import assert from 'node:assert/strict'
import { readFileSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { after, before, describe, it } from 'node:test'
import type { Locator } from 'playwright'
import { waitFor } from './support/cli.ts'
import { projectFolder, scratchFolder } from './support/folders.ts'
import {
  clickTimes,
  colorDistance,
  frameNumber,
  makeNumberedVideo,
  pixelAt,
  probeFile,
  readFrames,
  readSound,
  runFfmpeg,
} from './support/media.ts'
import { launchBrowser, openUrl } from './support/page.ts'
import { startServer } from './support/server.ts'
import {
  button,
  choose,
  clipsOf,
  downloadBy,
  errorsOf,
  importFiles,
  item,
  openMash,
  save,
  untilMash,
  untilState,
} from './support/user.ts'

describe("a user's whole trip", () => {
  const folder = scratchFolder()
  const write = (name: string, content: string | Buffer) => (
    writeFileSync(join(folder, name), content),
    join(folder, name)
  )
  let server, browser, page

  const dialog = () => page.locator('mm-export-dialog')
  const clips = () => page.locator('mm-timeline .clip')
  const open = async () => {
    await page?.close()
    page = await openUrl(browser, server.url, { viewport: { width: 1280, height: 860 } })
  }

  async function drag(from: { x: number; y: number }, to: { x: number; y: number }) {
    await page.mouse.move(from.x, from.y)
    await page.mouse.down()
    await page.mouse.move(to.x, to.y, { steps: 6 })
    await page.mouse.up()
  }

  async function pointIn(locator: Locator, across = 0.5, pixels = 0) {
    const { x, y, width, height } = await locator.boundingBox()
    return { x: x + width * across + pixels, y: y + height * 0.6 }
  }

  async function exportFiles(): Promise<string[]> {
    await button(dialog(), 'Export').click()
    await dialog().getByRole('link').first().waitFor({ timeout: 180_000 })
    const files = []
    for (const link of await dialog().getByRole('link').all()) files.push(await downloadBy(page, link))
    await button(dialog(), 'Keep editing').click()
    return files
  }

  before(async () => {
    ;[server, browser] = await Promise.all([startServer(), launchBrowser()])
    await open()
  })
  after(() => Promise.all([browser?.close(), server?.stop()]))

  it('starts with a sample that exports at once', async () => {
    assert.equal((await openMash(page)).label, 'Welcome')
    await button(page, 'Export').click()
    await dialog().getByLabel('Size').selectOption('640x360')
    await dialog().getByText('More settings').click()
    await dialog().getByLabel('Frame rate').selectOption('10')
    const frames = readFrames((await exportFiles())[0])
    assert.deepEqual([frames.length, frames[0].width, frames[0].height], [80, 640, 360])
    for (const [frame, color] of [
      [0, [0x1b, 0x11, 0x45]],
      [40, [0xff, 0x5c, 0x5c]],
      [79, [0xff, 0xf4, 0xe0]],
    ] as const)
      assert.ok(colorDistance(pixelAt(frames[frame], 0.03, 0.05), [...color]) <= 4, `frame ${frame}`)
    assert.deepEqual(await errorsOf(page), [])
  })

  it('imports, arranges, trims, titles, plays, saves, reopens after a restart and exports', async () => {
    const video = makeNumberedVideo(join(folder, 'count.mp4'), { seconds: 4, clicks: [0.2, 3] })
    const picture = join(folder, 'green.png')
    runFfmpeg(['-f', 'lavfi', '-i', 'color=0x008800:s=192x108,format=rgb24', '-frames:v', '1', picture])

    await button(page, 'Mashes').click()
    await button(page, 'New mash').click()
    await untilMash(page, (mash) => !clipsOf(mash).length)
    const font = join(projectFolder, 'node_modules/@fontsource/anton/files/anton-latin-400-normal.woff2')
    await importFiles(page, [video, picture, font])

    const timeline = page.locator('mm-timeline')
    for (const name of ['count.mp4', 'green.png', 'anton-latin']) await item(page, name).waitFor()
    await drag(await pointIn(item(page, 'green.png')), await pointIn(timeline.locator('.lane').last(), 0, 3))
    await untilMash(page, (mash) => clipsOf(mash).length === 1)
    await item(page, 'count.mp4').click()
    await button(page.locator('mm-browser'), 'Add to timeline').click()
    await untilMash(page, (mash) => clipsOf(mash).length === 2)

    const counting = clips().filter({ hasText: 'count.mp4' })
    await drag(await pointIn(counting, 0.2), await pointIn(clips().filter({ hasText: 'green.png' }), 0.1))
    await untilMash(page, (mash) => clipsOf(mash)[0].duration === 4)
    await drag(await pointIn(counting, 0, 3), await pointIn(counting, 0.4))
    await untilMash(page, (mash) => clipsOf(mash)[0].content.trim > 1)

    await page.evaluate(`element.seek(${clipsOf(await openMash(page))[1].start + 1})`)
    await button(page.locator('mm-browser'), 'Text').click()
    await item(page, 'anton-latin').dblclick()
    await page.locator('mm-inspector').getByRole('textbox', { name: 'Text', exact: true }).fill('IIIIIIII')
    await untilMash(page, (mash) => clipsOf(mash)[2]?.container.text === 'IIIIIIII')

    await page.evaluate('element.seek(0)')
    await button(page.locator('mm-player'), 'Play').click()
    await page.waitForFunction('element.currentTime > 0.2')
    await page.evaluate('element.pause()')

    await waitFor(async () => (await server.post('find', {})).length === 3, 'the uploads')
    await save(page)
    assert.deepEqual([await errorsOf(page), page.faults], [[], []])

    // The editor's own code comes from this server too.
    await page.waitForFunction(
      `['mm-keys-help', 'mm-media-dialog'].every((name) => customElements.get(name))`,
    )
    await server.stop('SIGKILL')
    await button(page, 'Add title').click()
    await page.keyboard.type('Offline')
    await untilMash(page, (mash) => clipsOf(mash).some(({ container }) => container?.text === 'Offline'))
    await button(timeline, 'Delete').click()
    await save(page, 'offline')
    await server.restart()
    await untilState(page, 'saved')
    const saved = await openMash(page)
    assert.deepEqual(page.faults, [])

    // A fresh profile has no draft and no files, so all of this comes from the server.
    await open()
    assert.deepEqual((await openMash(page)).tracks, saved.tracks)
    await button(page, 'Export').click()
    await dialog().getByLabel('Size').selectOption('custom')
    await dialog().getByLabel('Width').fill('384')
    const [file] = await exportFiles()

    const [cut, still, title] = clipsOf(saved)
    const frameOf = (seconds: number) => Math.round(seconds * 30)
    const frames = readFrames(file)
    assert.equal(frames.length, frameOf(title.start + title.duration))
    assert.deepEqual(
      frames.slice(0, frameOf(cut.duration)).map(frameNumber),
      Array.from(
        { length: 120 - frameOf(cut.content.trim) },
        (_, index) => frameOf(cut.content.trim) + index,
      ),
    )
    const whiteAcross = (frame) =>
      Array.from({ length: 384 }, (_, x) => pixelAt(frame, x / 384, 0.5)).filter(([red]) => red > 150).length
    const [plain, titled] = [frames[frameOf(still.start)], frames[frameOf(title.start)]]
    assert.ok(colorDistance(pixelAt(plain, 0.5, 0.5), [0, 0x88, 0]) <= 3)
    assert.equal(whiteAcross(plain), 0)
    assert.ok(whiteAcross(titled) > 16, 'the title shows')
    assert.ok(colorDistance(pixelAt(titled, 0.1, 0.1), [0, 0x88, 0]) <= 3)
    const clicks = clickTimes(readSound(file))
    assert.equal(clicks.length, 1, 'the first click was trimmed away')
    assert.ok(Math.abs(clicks[0] - (3 - cut.content.trim)) < 0.003, `a click at ${clicks[0]}`)
    assert.deepEqual([await errorsOf(page), page.faults], [[], []])
  })

  it('names a bad file or field, and leaves the open edit alone', async () => {
    const before = await openMash(page)
    await importFiles(page, [
      write('notes.mp4', 'These are words, and no film.'),
      write('empty.mov', ''),
      write('broken.ttf', '\0\x01\0\0 and no more of a font'),
      write('late.srt', 'no cue here'),
      write('comma.json', '{\n"fps": 30,\n}'),
    ])
    await waitFor(async () => (await errorsOf(page)).length === 5, 'five refusals')
    await button(page, 'Mashes').click()
    await choose(
      page,
      button(page, 'Open a file'),
      write('wrong.json', '{"tracks": [{"clips": [{"duration": -1}]}]}'),
    )
    await page
      .locator('mm-mashes-dialog')
      .getByRole('alert')
      .getByText('tracks[0].clips[0].duration')
      .waitFor()
    await page.keyboard.press('Escape')

    const errors = (await errorsOf(page)).join('\n')
    for (const name of [
      'notes.mp4',
      'empty.mov',
      'broken.ttf',
      'late.srt',
      'comma.json: line 3',
      'wrong.json',
    ])
      assert.ok(errors.includes(name), `${name} in ${errors}`)
    assert.doesNotMatch(errors, /\n\s+at /)
    assert.deepEqual((await openMash(page)).tracks, before.tracks)
    await waitFor(async () => (await item(page, /./).count()) === 3, 'only the good files to be listed')
    assert.equal((await server.post('find', { source: 'raw' })).length, 2)
    assert.deepEqual(page.faults, [])
  })

  it('exports several outputs of the in and out points at once, with imported captions as a file', async () => {
    await page.evaluate(
      'element.load({ ...element.toJSON(), label: "Cut: one", range: { from: 0.5, to: 1 } })',
    )
    const legacy = write('old.srt', Buffer.from('1\n00:00:01,000 --> 00:00:02,000\nDzi\xeaki\n', 'latin1'))
    await importFiles(page, legacy)
    const question = page.locator('mm-encoding-dialog')
    await question.getByLabel('Encoding').selectOption('windows-1250')
    await question.getByText('Dzięki', { exact: true }).waitFor()
    await button(question, 'Import').click()
    await untilMash(page, (mash) => clipsOf(mash).at(-1).container?.text === 'Dzięki')
    await button(page, 'Undo').click()
    await untilMash(page, (mash) => !mash.tracks.some((track) => track.captions))
    await importFiles(
      page,
      write('words.txt', Buffer.from('\ufeff1\r\n00:00:00,600 --> 00:00:00,900\r\nGrüße\r\n', 'utf16le')),
    )
    await untilMash(page, (mash) => mash.tracks.some((track) => track.captions))
    await button(page, 'Export').click()
    const output = (number: number) => dialog().getByRole('group', { name: `Output ${number}` })
    await output(1).getByLabel('Format').selectOption('gif')
    await output(1).getByLabel('Size').selectOption('720x720')
    for (const [number, kind] of [
      [2, 'audio'],
      [3, 'captions'],
    ] as const) {
      await button(dialog(), 'Add another output').click()
      await output(number).getByLabel('Kind').selectOption(kind)
    }
    await output(2).getByLabel('Format').selectOption('wav')
    const [gif, wav, srt] = await exportFiles()
    const [{ codec_name, width, height }] = probeFile(gif).streams
    assert.deepEqual([codec_name, width, height], ['gif', 720, 720])
    assert.equal(readSound(wav).length, 24000)
    assert.equal(basename(srt), 'Cut one.srt')
    assert.match(readFileSync(srt, 'utf8'), /00:00:00,100 --> 00:00:00,400\r?\nGrüße/)
  })

  it('cancels an export on the server, and says why one fails', async () => {
    await page.evaluate(
      `element.load({ tracks: [{ clips: [{ duration: 3600, container: { rotation: [{ time: 0, value: 0 }, { time: 3600, value: 9999 }] } }] }] })`,
    )
    await button(page, 'Export').click()
    const accepted = page.waitForResponse((response) => response.status() === 202)
    await button(dialog(), 'Export').click()
    const { id } = await (await accepted).json()
    await dialog().getByText('Exporting…').waitFor()
    await button(dialog(), 'Cancel').click()
    assert.equal((await server.finished(id)).status, 'cancelled')
    await page.keyboard.press('Escape')

    const { id: mediaId, resources } = (await server.post('find', { search: 'green' }))[0]
    await page.evaluate((mash) => element.load(mash), {
      media: [{ id: mediaId, label: 'green.png', resources }],
      tracks: [{ clips: [{ content: { mediaId } }] }],
    })
    await server.post('remove', { id: mediaId })
    await button(page, 'Export').click()
    await button(dialog(), 'Export').click()
    await dialog()
      .getByRole('alert')
      .getByText(/tracks\[0\]\.clips\[0\]|green\.png/)
      .waitFor()
    assert.equal(await dialog().getByRole('link').count(), 0)
  })
})
