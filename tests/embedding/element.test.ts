import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { waitFor } from '../support/cli.ts'
import { scratchFolder } from '../support/folders.ts'
import { makeNumberedVideo } from '../support/media.ts'
import { onEachSite } from './sites.ts'

const colors = (...names: string[]) => ({
  width: 64,
  height: 36,
  tracks: [{ clips: names.map((color) => ({ duration: 1, content: { color } })) }],
})
const redBlue = colors('#ff0000', '#0000ff')
const video = readFileSync(
  makeNumberedVideo(join(scratchFolder(), 'clip.mp4'), { seconds: 2, clicks: [0.5] }),
)

/** In the page: the size and the middle pixel of a snapshot. */
const readPng = `window.readPng = async (blob) => {
  const image = await createImageBitmap(blob)
  const context = new OffscreenCanvas(1, 1).getContext('2d')
  context.drawImage(image, -image.width / 2, -image.height / 2)
  return [blob.type, image.width, image.height, ...context.getImageData(0, 0, 1, 1).data]
}`

onEachSite((site) => {
  const count = (type: string) =>
    site.page.evaluate((type) => events.filter((event) => event.type === type).length, type)

  test("calls made before mm-ready run in order, and win over the API's mash", async () => {
    let answer: () => void
    site.host.routes['/site/mash'] = (_, response) =>
      (answer = () => response.end('{"id": "late", "label": "Late"}'))
    await site.visit({
      script: `${readPng}
        element.options.apis.apiOptions = [{ id: 'a', userId: 'u', endpoints: { mash: 'mash' } }]
        window.early = [element.toJSON().tracks, element.currentTime, element.duration]
        element.load({ label: 'Replaced' })
        element.load(${JSON.stringify({ ...redBlue, label: 'Ours', extra: { kept: true } })})
        element.play()
        early.push(element.paused)
        element.pause()
        element.currentTime = 1.5
        early.push(element.paused, element.currentTime)
        window.shot = element.snapshot().then(readPng)`,
    })
    const { page } = site
    assert.deepEqual(await page.evaluate(() => early), [[{ clips: [] }], 0, 0, false, true, 1.5])
    assert.deepEqual(await page.evaluate(() => shot), ['image/png', 64, 36, 0, 0, 255, 255])
    ;(await waitFor(() => answer))()
    const state = await page.evaluate(async () => {
      await element.mash()
      await element.load(null).catch(() => {})
      const { label, extra } = JSON.parse(JSON.stringify(element))
      return [label, extra, element.currentTime, element.duration, element.paused]
    })
    assert.deepEqual(state, ['Ours', { kept: true }, 1.5, 2, true])
    assert.equal(await count('mm-ready'), 1)
  })

  test('an invalid mash rejects, raises mm-error and leaves the edit alone', async () => {
    const outcome = await site.page.evaluate(async () => {
      const before = JSON.stringify(element)
      element.toJSON().tracks.length = 0
      events.length = 0
      const cyclic = { tracks: [] }
      cyclic.self = cyclic
      const bad = [
        { fps: 'fast' },
        { version: 2 },
        { tracks: [{ clips: [{ content: { src: 'gone.mp4' } }] }] },
        cyclic,
        { label: 'x'.repeat(2e7) },
      ]
      const messages = []
      for (const mash of bad) await element.load(mash).catch((error) => messages.push(error.message))
      return { messages, same: JSON.stringify(element) === before, time: element.currentTime }
    })
    const patterns = [/^fps: /, /version 2/, /gone\.mp4/, /mashDepth/, /mashBytes/]
    patterns.forEach((pattern, index) => assert.match(outcome.messages[index], pattern))
    assert.deepEqual([outcome.same, outcome.time, await count('mm-change')], [true, 1.5, 0])
    assert.deepEqual(await site.errors(), outcome.messages)
    await site.page.getByRole('alert').getByText('mashBytes').waitFor()
    await assert.rejects(
      site.page.evaluate(() => element.seek(NaN)),
      /number of seconds/,
    )
  })

  if (!site.isOldest)
    test('two editors keep to themselves, and leave the page its keys', async () => {
      await site.visit({
        head: '<style>body { flex-direction: column; height: 1500px !important }</style>',
        body: '<input><media-masher id="a"></media-masher><media-masher id="b" phrases="./client/json/phrases.de.json"></media-masher>',
      })
      const { page } = site
      await page.evaluate(
        (mash) => Promise.all([a.load(mash), b.load(mash)]).then(() => a.seek(0.5)),
        redBlue,
      )
      await page.locator('#a').getByRole('button', { name: 'Split' }).click()
      await page.locator('#b').getByRole('button', { name: 'Abspielen', exact: true }).waitFor()
      const clips = () => page.evaluate(() => [a, b].map((editor) => editor.toJSON().tracks[0].clips.length))
      assert.deepEqual(await clips(), [3, 2])
      assert.equal(await page.evaluate(() => events.at(-1).detail.mash.tracks[0].clips.length), 3)
      await page.locator('body > input').pressSequentially('j k l?')
      await page.keyboard.press('Control+z')
      await page.evaluate(() => document.activeElement.blur())
      await page.evaluate(() =>
        addEventListener('keydown', (event) => (window.taken ||= event.defaultPrevented)),
      )
      for (const key of ['Control+z', 'Space', 'ArrowRight']) await page.keyboard.press(key)
      assert.deepEqual(await page.evaluate(() => [taken, a.paused, b.paused, a.currentTime, b.currentTime]), [
        false,
        true,
        true,
        0.5,
        0,
      ])
      assert.deepEqual(await clips(), [3, 2])
      await page.locator('#a').getByRole('button', { name: 'Split' }).focus()
      await page.keyboard.press('Control+z')
      assert.deepEqual(await clips(), [2, 2])
    })

  test('removal frees decoders, audio and listeners, and the edit is there on return', async () => {
    site.host.routes['/site/clip.mp4'] = video
    await site.visit({
      script: `${readPng}
        window.made = []
        for (const name of ['VideoDecoder', 'AudioDecoder', 'AudioContext'])
          if (window[name]) window[name] = class extends window[name] { constructor(...args) { super(...args); made.push(this) } }
        const create = document.createElement.bind(document)
        document.createElement = (name) => { const node = create(name); if (node instanceof HTMLMediaElement) made.push(node); return node }
        window.alive = () => made.filter((each) => (each.localName ? each.getAttribute('src') : each.state !== 'closed')).length`,
    })
    const { page } = site
    const devtools = await page.context().newCDPSession(page)
    const listeners = async () => {
      const lists = ['window', 'document'].map(async (expression) => {
        const { objectId } = (await devtools.send('Runtime.evaluate', { expression })).result
        return (await devtools.send('DOMDebugger.getEventListeners', { objectId })).listeners
      })
      return (await Promise.all(lists))
        .flat()
        .map(({ type }) => type)
        .filter((type) => !type.startsWith('mm-'))
    }
    await page.evaluate(() =>
      element.load({
        width: 192,
        height: 108,
        tracks: [{ clips: [{ content: { src: 'clip.mp4', loop: true }, duration: 60 }] }],
      }),
    )
    await page.evaluate(() => element.play())
    await page.waitForFunction(() => element.currentTime > 0.1 && alive() > 1)

    await page.evaluate(() => document.body.prepend(element))
    assert.equal(
      await page.evaluate(() => new Promise((resolve) => setTimeout(() => resolve(element.paused)))),
      false,
    )
    const during = await listeners()
    await page.evaluate(() => element.remove())
    await page.waitForFunction(() => alive() === 0)
    const ours = /^(online|pagehide|beforeunload|visibilitychange|fullscreenchange|keydown|keyup|resize)$/
    assert.ok(during.some((type) => ours.test(type)))
    assert.deepEqual(
      (await listeners()).filter((type) => ours.test(type)),
      [],
    )

    await page.evaluate(() => document.body.append(element))
    await page.getByRole('button', { name: 'Play', exact: true }).click()
    const from = await page.evaluate(() => element.currentTime)
    assert.ok(from > 0.1)
    await page.waitForFunction((from) => element.currentTime > from, from)
    assert.deepEqual(
      [
        await page.evaluate(() => element.duration),
        await count('mm-ready'),
        await site.errors(),
        page.faults,
      ],
      [60, 1, [], []],
    )
  })

  test('it works under a Content-Security-Policy with no eval and no inline styles', async () => {
    const policy = `default-src 'self' ${site.library.url} blob: data:; script-src 'unsafe-inline' 'self' ${site.library.url}; style-src-attr 'none'; style-src-elem 'unsafe-inline'`
    await site.visit({
      headers: { 'content-security-policy': policy },
      attributes: 'apis="./client/json/apis.json" local',
      script: `window.refused = []
        addEventListener('securitypolicyviolation', (event) => refused.push(event.violatedDirective + ' ' + event.sourceFile))`,
    })
    const { page } = site
    const tracks = [
      { clips: [{ content: { src: 'clip.mp4' } }] },
      { clips: [{ container: { type: 'text', text: 'Hi' } }] },
    ]
    await page.evaluate(
      (tracks) => element.load({ width: 192, height: 108, tracks }).then(() => element.play()),
      tracks,
    )
    await page.waitForFunction(() => element.currentTime > 0.2)
    await page.getByRole('button', { name: 'Theme' }).click()
    await page.getByLabel('--view-icon-boo').press('Escape')
    await page.keyboard.press('Control+a')
    await page.getByRole('button', { name: 'Export' }).click()
    await page.getByRole('dialog').waitFor()
    assert.deepEqual([await page.evaluate(() => refused), await site.errors(), page.faults], [[], [], []])
  })

  if (!site.isOldest)
    test('the first touch of an editor that keeps work loads the lazy code, ahead of any outage', async () => {
      await site.visit({ attributes: 'local' })
      const hasThemeEditor = () => site.library.requests.some(({ path }) => path.includes('theme-editor'))
      await site.page.evaluate((mash) => element.load(mash).then(() => element.seek(0.5)), redBlue)
      assert.equal(hasThemeEditor(), false)
      await site.page.getByRole('button', { name: 'Split' }).focus()
      await waitFor(hasThemeEditor, 'the theme editor')
    })

  test('the player-only element shows a mash and loads none of the editor', async () => {
    site.host.routes['/site/films/clip.mp4'] = video
    site.host.routes['/site/films/one.json'] = {
      ...redBlue,
      tracks: [...redBlue.tracks, { clips: [{ start: 2, content: { src: 'clip.mp4' } }] }],
    }
    site.host.routes['/site/films/two.json'] = colors('#00ff00')
    await site.visit({
      entry: 'media-masher-player',
      attributes: 'src="films/one.json" controls',
      script: readPng,
    })
    const { page } = site
    assert.deepEqual(
      await page.evaluate(() =>
        element
          .seek(1)
          .then(() => element.snapshot())
          .then(readPng),
      ),
      ['image/png', 64, 36, 0, 0, 255, 255],
    )
    await page.getByText('0:01 / 0:04').waitFor()
    await page.getByRole('slider', { name: 'Playhead' }).fill('60')
    await page.getByRole('button', { name: 'Play' }).click()
    await page.waitForFunction(() => element.currentTime > 2.1)
    await page.evaluate(() => (element.src = 'films/two.json'))
    await page.waitForFunction(() => element.duration === 1)
    assert.deepEqual(await site.errors(), [])
    await page.evaluate(() => (element.src = 'films/gone.json'))
    assert.match(await waitFor(async () => (await site.errors())[0]), /gone\.json/)

    const scripts = site.library.requests.filter(({ path }) => /client\/.*\.js$/.test(path))
    const code = await Promise.all(
      scripts.map(async ({ path }) => (await fetch(site.library.url + path)).text()),
    )
    assert.doesNotMatch(
      code.join(),
      /"mm-(timeline|browser|inspector|button)"|canUndo|indexedDB|--pad-panel-pix/,
    )
  })
})
