import assert from 'node:assert/strict'
import { createHash, randomBytes } from 'node:crypto'
import { writeFileSync, readFileSync } from 'node:fs'
import { createServer, request as forward } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { after, afterEach, before, describe, it } from 'node:test'
import { SignJWT } from 'jose'
import { waitFor } from './support/cli.ts'
import { scratchFolder } from './support/folders.ts'
import { frameNumber, makeNumberedVideo, readFrames, runFfmpeg } from './support/media.ts'
import { editorHtml, launchBrowser, openUrl, startHost } from './support/page.ts'
import { apiClient, download, startServer } from './support/server.ts'
import {
  addColor,
  button,
  choose,
  clipsOf,
  downloadBy,
  errorsOf,
  importFiles,
  item,
  openMash,
  reload,
  save,
  storedRecords,
  untilMash,
  untilState,
} from './support/user.ts'

const [red, blue] = ['#e11d48', '#2563eb']
const colorsOf = (mash) => clipsOf(mash).map(({ content }) => content.color)

/** Stands between the page and the server, as a network that can fail. */
async function startLink() {
  const link = {
    port: 0,
    url: '',
    down: false,
    loseAnswers: false,
    cutAfter: Infinity,
    log: [],
    close: () => {},
  }
  const server = createServer((request, response) => {
    const { method, url: path, headers } = request
    if (link.down) return request.socket.destroy()
    const entry = { method, path, token: headers.authorization, status: 0 }
    link.log.push(entry)
    const onward = forward({ host: '127.0.0.1', port: link.port, method, path, headers }, (answer) => {
      entry.status = answer.statusCode
      if (link.loseAnswers && method === 'POST') return request.socket.destroy()
      answer.pipe(response.writeHead(answer.statusCode, answer.headers))
    }).on('error', () => request.socket.destroy())
    let bytes = 0
    request.pipe(onward)
    request.on('data', ({ length }) => {
      if ((bytes += length) < link.cutAfter) return
      request.unpipe(onward)
      Object.assign(link, { down: true, cutAfter: Infinity })
      onward.write('', () => (onward.destroy(), request.socket.destroy()))
    })
  })
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve))
  link.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  link.close = () => (server.closeAllConnections(), server.close())
  return link
}

describe('keeping work safe', () => {
  const secret = randomBytes(32).toString('hex')
  const folder = scratchFolder()
  let browser, host, server, link, video
  let count = 0

  before(async () => {
    ;[browser, host, link] = await Promise.all([launchBrowser(), startHost(), startLink()])
    const env = { MEDIA_MASHER_SECRET: secret, MEDIA_MASHER_ORIGINS: host.url }
    server = await startServer({ env })
    link.port = server.port
    video = makeNumberedVideo(join(folder, 'count.mp4'), { seconds: 1 })
  })
  afterEach(async () => {
    Object.assign(link, { down: false, loseAnswers: false, log: [] })
    await Promise.all(browser.contexts().map((context) => context.close()))
  })
  after(() => Promise.all([browser?.close(), host?.close(), link?.close(), server?.stop()]))

  /** A new user of the server, with one empty mash. */
  async function newUser() {
    const token = await new SignJWT({})
      .setProtectedHeader({ alg: 'HS256' })
      .setSubject(`user-${++count}`)
      .setExpirationTime('1h')
      .sign(Buffer.from(secret))
    const api = apiClient(link.url, token)
    await api.post('add', { id: 'film', label: 'Film', width: 192, height: 108 })
    const [options] = await api.get('apis.json')
    return { ...api, token, script: `element.options.apis.apiOptions = ${JSON.stringify([options])};` }
  }

  function publish(options, path = `/site-${++count}.html`): string {
    host.routes[path] = editorHtml(options)
    return host.url + path
  }

  /** One profile, in which each call opens a tab. */
  async function newProfile() {
    const context = await browser.newContext({ viewport: { width: 1100, height: 760 } })
    return (url: string, prepare?) => openUrl({ newPage: () => context.newPage() } as never, url, {}, prepare)
  }

  const untilDrafts = (page, length: number) =>
    waitFor(async () => (await storedRecords(page, 'draft')).length === length, `${length} drafts`)

  async function shownFrame(page, seconds: number): Promise<number> {
    const bytes = await page.evaluate(`element.seek(${seconds}).then(() => element.snapshot())
      .then(async (blob) => [...new Uint8Array(await blob.arrayBuffer())])`)
    const file = join(scratchFolder(), 'frame.png')
    writeFileSync(file, Buffer.from(bytes))
    return frameNumber(readFrames(file)[0])
  }

  it('brings edits and files back after a reload and a crash with the server down, and syncs later', async () => {
    const user = await newUser()
    const url = publish({ script: user.script })
    const openTab = await newProfile()
    let page = await openTab(url)
    link.down = true
    await importFiles(page, video)
    await item(page, /count.mp4 \(waiting/).dblclick()
    await untilMash(page, (mash) => clipsOf(mash).length)
    await reload(page)
    await untilState(page, 'unsaved')
    await addColor(page, 'Red')
    await save(page, 'offline')
    const edited = await openMash(page)
    const crashed = page.waitForEvent('crash')
    ;(await page.context().newCDPSession(page)).send('Page.crash').catch(() => {})
    await crashed

    page = await openTab(url)
    assert.deepEqual(await openMash(page), edited)
    assert.equal(await shownFrame(page, 0.5), 15)
    await addColor(page, 'Blue')
    link.down = false
    await untilState(page, 'saved')
    assert.deepEqual(colorsOf(await user.post('mash', { id: 'film' })), [undefined, red, blue])
    await waitFor(async () => !(await storedRecords(page, 'file')).length, 'the upload')
    const [upload] = await user.post('find', { source: 'raw' })
    assert.equal(upload.id, clipsOf(edited)[0].content.mediaId)
    await untilDrafts(page, 0)
  })

  it('keeps the drafts of two tabs apart, and both versions when they both save', async () => {
    const user = await newUser()
    const url = publish({ script: user.script })
    const openTab = await newProfile()
    const [first, second] = [await openTab(url), await openTab(url)]
    await addColor(first, 'Red')
    await addColor(second, 'Blue')
    await untilDrafts(first, 2)
    await reload(first)
    assert.deepEqual(colorsOf(await openMash(first)), [red])
    await save(second)
    await save(first)
    const copy = await openMash(first)
    assert.equal(copy.label, 'Film (copy)')
    assert.deepEqual(colorsOf(await user.post('mash', { id: 'film' })), [blue])
    assert.deepEqual(colorsOf(await user.post('mash', { id: copy.id })), [red])

    await button(first, 'Mashes').click()
    await first.getByRole('button', { name: /^Film \w/ }).click()
    await untilMash(first, (mash) => colorsOf(mash)[0] === blue)
    await button(first, 'Mashes').click()
    await button(first, 'Duplicate: Film').click()
    await waitFor(async () => (await button(first, 'Delete: Film (copy)').count()) === 2, 'the duplicate')
    await button(first, 'Delete: Film (copy)').last().click()
    await button(first.locator('mm-mashes-dialog'), 'Delete').click()
    await waitFor(async () => !(await user.post('find', { ids: [copy.id] })).length, 'the deletion')
    assert.equal((await user.post('find', { source: 'mash' })).length, 2)
  })

  it('does not take a save whose answer was lost for a conflict', async () => {
    const user = await newUser()
    const page = await (await newProfile())(publish({ script: user.script }))
    await addColor(page, 'Red')
    link.loseAnswers = true
    await save(page, 'offline')
    link.down = true
    await addColor(page, 'Blue')
    Object.assign(link, { down: false, loseAnswers: false })
    await untilState(page, 'saved')
    assert.equal((await user.post('find', {})).length, 1)
    assert.deepEqual(colorsOf(await user.post('mash', { id: 'film' })), [red, blue])
  })

  it("shows a draft neither to another user nor in place of the page's own choice", async () => {
    const [user, other] = [await newUser(), await newUser()]
    const path = '/account.html'
    const page = await (await newProfile())(publish({ script: user.script }, path))
    await button(page, 'Mashes').click()
    await button(page, 'New mash').click()
    await addColor(page, 'Red')
    await untilDrafts(page, 1)
    const colorsWith = async (script: string) => {
      publish({ script }, path)
      await reload(page)
      return colorsOf(await openMash(page))
    }
    assert.deepEqual(await colorsWith(other.script), [])
    assert.deepEqual(await colorsWith(user.script), [red])
    assert.deepEqual(await colorsWith(`${user.script} element.options.sync.mediaId = 'film'`), [])
    await button(page, 'Mashes').click()
    await page.getByRole('button', { name: /Untitled.*Unsaved edits/ }).click()
    await untilMash(page, (mash) => colorsOf(mash)[0] === red)

    const listed = `element.options.sync.apis = '/apis.json'`
    const apis = await user.get('apis.json')
    const answering = (status: number) => (_, response) => response.writeHead(status).end()
    host.routes['/apis.json'] = apis
    assert.deepEqual(await colorsWith(listed), [red])
    host.routes['/apis.json'] = answering(503)
    assert.deepEqual(await colorsWith(listed), [red], 'while the list of APIs is out of reach')
    await addColor(page, 'Blue')
    host.routes['/apis.json'] = apis
    await save(page)
    assert.deepEqual(colorsOf(await user.post('mash', {})), [red, blue])
    await addColor(page, 'Red')
    host.routes['/apis.json'] = answering(401)
    assert.deepEqual(await colorsWith(listed), [], 'after signing out')
  })

  it('resumes an upload where it was cut, and sends the token with every call', async () => {
    const user = await newUser()
    const large = join(folder, 'noise.wav')
    runFfmpeg(['-f', 'lavfi', '-i', 'anoisesrc=d=30', large])
    const page = await (await newProfile())(publish({ script: user.script }))
    link.cutAfter = 1_000_000
    await importFiles(page, large)
    await item(page, /noise.wav \(waiting/).dblclick()
    await untilMash(page, (mash) => clipsOf(mash).length)
    await button(page, 'Export').click()
    const dialog = page.locator('mm-export-dialog')
    await dialog.getByLabel('Kind').selectOption('waveform')
    await button(dialog, 'Export').click()
    await dialog.getByText('Waiting for the server').waitFor()
    link.down = false
    await dialog.getByRole('link').waitFor()

    const offsets = link.log.flatMap(
      ({ method, path }) => (method === 'POST' && /offset=(\d+)/.exec(path)?.[1]) || [],
    )
    assert.ok(offsets[0] === '0' && Number(offsets.at(-1)) > 0, `offsets ${offsets}`)
    const [{ resources }] = await user.post('find', { source: 'raw' })
    const hash = (file: string) => createHash('sha256').update(readFileSync(file)).digest('hex')
    assert.equal(hash(await download(resources[0].request.endpoint)), hash(large))
    const calls = link.log.filter(
      ({ method, path }) => method !== 'OPTIONS' && /^\/api\/(upload|encode|find|mash)/.test(path),
    )
    assert.ok(calls.some(({ path }) => path.endsWith('/events')))
    assert.deepEqual(new Set(calls.map(({ token }) => token)), new Set([`Bearer ${user.token}`]))
  })

  it('imports what only the server can read, and shows it when its proxy arrives', async () => {
    const user = await newUser()
    const args = ['-c:v', 'mpeg2video', '-q:v', '2']
    const file = makeNumberedVideo(join(folder, 'old.avi'), { seconds: 1, args })
    const page = await (await newProfile())(publish({ script: user.script }))
    let held = true
    await page.route('**/api/find', async (route) => {
      if (route.request().postData()?.includes('ids')) await waitFor(() => !held, 'the notice')
      await route.continue()
    })
    await importFiles(page, file)
    await item(page, /^old.avi$/).dblclick()
    await page.getByRole('status').getByText('Preparing a preview of old.avi').waitFor()
    held = false
    await untilMash(page, (mash) => mash.media[0]?.resources.some(({ type }) => type === 'proxy'))
    assert.equal(await shownFrame(page, 0.5), 15)
    await item(page, 'old.avi').locator('canvas:not([width="0"])').waitFor()
    assert.deepEqual(await errorsOf(page), [])
  })

  it('takes the id that a plain upload endpoint gives, also in clips that were made before', async () => {
    let resolve
    const clipAdded = new Promise((given) => (resolve = given))
    host.routes['/theirs.mp4'] = readFileSync(video)
    host.routes['/upload'] = async (_, response) => {
      await clipAdded
      const resources = [{ type: 'raw', request: { endpoint: '/theirs.mp4' } }]
      response.end(
        JSON.stringify({ id: 'theirs', label: 'count.mp4', type: 'video', source: 'raw', resources }),
      )
    }
    const script = `element.options.apis.apiOptions = [{ id: 'a', userId: 'u', endpoints: { upload: '/upload' } }]`
    const page = await (await newProfile())(publish({ script }))
    await importFiles(page, video)
    await item(page, /count.mp4 \(uploading/).dblclick()
    await untilMash(page, (mash) => clipsOf(mash).length)
    resolve()
    const { media } = await untilMash(page, (mash) => clipsOf(mash)[0].content.mediaId === 'theirs')
    assert.deepEqual(
      media.map(({ id }) => id),
      ['theirs'],
    )
    await item(page, /^count.mp4$/).waitFor()
  })

  it('keeps two editors on a page apart, and sets aside a draft of a mash that the page has changed', async () => {
    const options = (label: string) => ({
      body: '<media-masher></media-masher><media-masher></media-masher>',
      script: `for (const editor of document.querySelectorAll('media-masher'))
        editor.options.apis.apiOptions = [{ id: 'a', userId: 'u', mash: { id: 'given', label: '${label}' } }]`,
    })
    const page = await (await newProfile())(publish(options('First'), '/two.html'))
    const mashes = async () => {
      await reload(page)
      await page.waitForFunction(`events.filter(({ type }) => type === 'mm-ready').length === 2`)
      return page.evaluate(`[...document.querySelectorAll('media-masher')].map((editor) => editor.toJSON())`)
    }
    await addColor(page.locator('media-masher').last(), 'Red')
    assert.deepEqual((await mashes()).map(colorsOf), [[], [red]])
    publish(options('Second'), '/two.html')
    const [, changed] = await mashes()
    assert.deepEqual([changed.label, colorsOf(changed)], ['Second', []])
    await button(page.locator('media-masher').last(), 'Mashes').click()
    await page.getByRole('button', { name: /First.*Unsaved edits/ }).waitFor()
  })

  it('imports, saves and exports with no server, and relinks a mash that was opened as a file', async () => {
    const url = publish({ attributes: 'local' })
    const page = await (await newProfile())(url)
    await page.evaluate(`element.load({ label: 'Here', width: 192, height: 108 })`)
    await importFiles(page, video)
    await item(page, 'count.mp4').dblclick()
    await untilMash(page, (mash) => clipsOf(mash).length)
    await save(page)
    await reload(page)
    await untilState(page, 'saved')
    await button(page, 'Export').click()
    const dialog = page.locator('mm-export-dialog')
    await button(dialog, 'Export').click()
    const frames = readFrames(await downloadBy(page, dialog.getByRole('link')))
    assert.deepEqual(frames.map(frameNumber), [...Array(30).keys()])
    await page.keyboard.press('Escape')
    await button(page, 'Mashes').click()
    const file = await downloadBy(page, button(page, 'Download as a file: Here'))
    assert.deepEqual(JSON.parse(readFileSync(file, 'utf8')), await openMash(page))
    assert.deepEqual([await errorsOf(page), link.log], [[], []])

    const elsewhere = await (await newProfile())(url)
    const buffer = Buffer.from(`\ufeff${readFileSync(file, 'utf8').replaceAll('\n', '\r\n')}`, 'utf16le')
    await button(elsewhere, 'Mashes').click()
    await choose(elsewhere, button(elsewhere, 'Open a file'), { name: 'Here.json', mimeType: '', buffer })
    await choose(elsewhere, elsewhere.locator('mm-player').getByRole('button', { name: /Relink/ }), video)
    const { media } = await openMash(page)
    await untilMash(elsewhere, (mash) => mash.media[0].id !== media[0].id)
    assert.equal(await shownFrame(elsewhere, 0.5), 15)
    await button(elsewhere, 'Undo').click()
    await elsewhere.locator('mm-timeline .clip').click({ position: { x: 30, y: 10 } })
    await choose(elsewhere, button(elsewhere.locator('mm-inspector'), 'Relink'), video)
    await untilMash(elsewhere, (mash) => mash.media[0].id !== media[0].id)
    assert.equal(await shownFrame(elsewhere, 0.2), 6)
  })

  it('says when the quota is full, and keeps the edit open', async () => {
    const page = await (
      await newProfile()
    )(publish({ attributes: 'local' }), async (page) => {
      const session = await page.context().newCDPSession(page)
      await session.send('Storage.overrideQuotaForOrigin', { origin: host.url, quotaSize: 1 })
    })
    await addColor(page, 'Red')
    await page.getByText('storage is full').first().waitFor()
    await save(page, 'unsaved')
    await button(page, 'Mashes').click()
    await button(page, 'New mash').click()
    await page.locator('mm-mashes-dialog').getByText('Save the open mash first').waitFor()
    assert.deepEqual(colorsOf(await openMash(page)), [red])
  })

  it('renews signed URLs that have expired', async () => {
    await server.restart('SIGTERM', { MEDIA_MASHER_URL_SECONDS: '4' })
    const user = await newUser()
    const media = await user.ready((await user.upload(video)).id)
    const page = await (await newProfile())(publish({ script: user.script }))
    const { endpoint } = media.resources[0].request
    await waitFor(async () => (await fetch(endpoint, { method: 'HEAD' })).status === 403, 'the URL to expire')
    const mash = {
      width: 192,
      height: 108,
      media: [media],
      tracks: [{ clips: [{ content: { mediaId: media.id } }] }],
    }
    await page.evaluate((mash) => element.load(mash), mash)
    assert.equal(await shownFrame(page, 0.5), 15)
  })
})
