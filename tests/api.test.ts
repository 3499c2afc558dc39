import assert from 'node:assert/strict'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { createServer, request } from 'node:http'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { after, before, describe, test } from 'node:test'
import * as v from 'valibot'
import * as schemas from '../server/http/schemas.ts'
import { runCli, waitFor } from './support/cli.ts'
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
import { download, startServer } from './support/server.ts'
import { filesIn } from './support/services.ts'

const folder = scratchFolder()
const small = { width: 192, height: 108, fps: 30 }
const withClips = (...clips) => ({ ...small, tracks: [{ clips }] })
const range = (from, count) => Array.from({ length: count }, (_, index) => from + index)
let server, videoFile, video, pngFile

function refused({ status, body }, expectedStatus, code, message) {
  assert.deepEqual([status, body.error?.code], [expectedStatus, code], JSON.stringify(body))
  assert.match(body.error.message, message)
}

/** `fetch` would not send these headers, or a body that never ends. */
function rawCall(method, path, headers = {}) {
  const outgoing = request({ host: '127.0.0.1', port: server.port, method, path, headers, agent: false })
  const answer = once(outgoing, 'response').then(async ([response]) => ({
    status: response.statusCode,
    headers: response.headers,
    body: await json(response),
  }))
  answer.catch(() => {})
  return { outgoing: outgoing.on('error', () => {}), answer }
}

before(async () => {
  server = await startServer({ env: { MEDIA_MASHER_ORIGINS: 'https://friend.test' } })
  videoFile = makeNumberedVideo(join(folder, 'numbers.mp4'), { seconds: 2, clicks: [1] })
  runFfmpeg([
    '-f',
    'lavfi',
    '-i',
    'color=0x008800:s=32x18,format=rgb24',
    '-frames:v',
    '1',
    (pngFile = join(folder, 'green.png')),
  ])
  video = await server.upload(videoFile)
})
after(() => server.stop())

describe('hosting', () => {
  test('serves the editor and its modules, and nothing else of the build', async () => {
    assert.match(await (await fetch(`${server.url}/`)).text(), /<media-masher/)
    const module = await fetch(`${server.url}/lib/index.js`, { headers: { origin: 'https://any.test' } })
    assert.match(module.headers.get('content-type'), /javascript/)
    assert.equal(module.headers.get('access-control-allow-origin'), '*')
    assert.equal((await fetch(`${server.url}/client/json/phrases.json`)).status, 200)
    for (const path of [
      '/server/cli.js',
      '/client/../server/cli.js',
      '/client/%2e%2e%2fserver/cli.js',
      '/client/',
      '/api/nothing',
    ]) {
      const { outgoing, answer } = rawCall('GET', path)
      outgoing.end()
      refused(await answer, 404, 'not_found', /There is no/)
    }
    const { outgoing, answer } = rawCall('GET', '/api/find')
    outgoing.end()
    refused(await answer, 405, 'wrong_method', /takes POST, and not GET/)
  })

  test('apis.json offers this server and the bundled fonts and shapes', async () => {
    const [own, shared] = await server.get('apis.json')
    assert.deepEqual(
      [own.userId, own.endpoints.add, own.request],
      ['local', `${server.url}/api/add`, undefined],
    )
    assert.deepEqual([...new Set(shared.find.map(({ source }) => source))], ['text', 'shape'])
  })

  test('describes every route in OpenAPI, with references that resolve', async () => {
    const api = await server.get('openapi.json')
    for (const path of [
      'apis.json',
      'upload',
      'find',
      'mash',
      'add',
      'remove',
      'encode',
      'encode/{id}',
      'encode/{id}/events',
    ])
      assert.ok(api.paths[`/api/${path}`], path)
    assert.deepEqual(Object.keys(api.paths['/api/encode/{id}']), ['get', 'delete'])
    assert.deepEqual(
      api.paths['/api/upload'].post.parameters.filter((each) => each.required).map(({ name }) => name),
      ['name'],
    )
    assert.ok(api.components.schemas.Mash.properties.tracks)
    for (const [, name] of JSON.stringify(api).matchAll(/"\$ref":"([^"]*)"/g))
      assert.ok(api.components.schemas[name.replace('#/components/schemas/', '')], name)
    assert.deepEqual(await server.get('health'), { status: 'ok' })
  })

  test('keeps out other sites, and names that only resolve to loopback', async () => {
    for (const origin of ['https://other.test', 'null', 'http://127.0.0.1:1'])
      refused(
        await server.call('POST', 'remove', { id: video.id }, { origin }),
        403,
        'forbidden_origin',
        /MEDIA_MASHER_ORIGINS/,
      )
    assert.equal((await server.call('POST', 'find', {}, { origin: server.url })).status, 200)
    const friend = await server.call('POST', 'mash', {}, { origin: 'https://friend.test' })
    assert.equal(friend.headers.get('access-control-allow-origin'), 'https://friend.test')
    assert.match(friend.headers.get('access-control-expose-headers'), /mash-revision/)
    for (const [host, status] of [
      ['other.test', 403],
      ['127.0.0.1.other.test', 403],
      ['localhost:80', 200],
      ['[::1]:80', 200],
    ]) {
      const { outgoing, answer } = rawCall('POST', '/api/find', { host })
      outgoing.end()
      assert.equal((await answer).status, status, String(host))
    }
  })

  test('a second server is refused the data folder or the port', async () => {
    const shared = await runCli(['serve', '--port', '0', '--data', server.data])
    assert.deepEqual([shared.code, /Another server is using/.test(shared.stderr)], [2, true])
    const taken = await runCli(['serve', '--port', String(server.port), '--data', scratchFolder()])
    assert.deepEqual([taken.code, /is in use/.test(taken.stderr)], [1, true])
  })
})

describe('mashes', () => {
  test('a new user gets the sample, which renders', async () => {
    const { body, headers } = await server.call('POST', 'mash')
    assert.deepEqual(body, JSON.parse(readFileSync(join(projectFolder, 'json/sample.json'), 'utf8')))
    assert.equal(headers.get('mash-revision'), '0')
    assert.equal((await server.encode(body, [{ outputType: 'image', time: 2, width: 160 }])).status, 'done')
  })

  test('come back exactly as saved, and the latest is the default', async () => {
    const mash = {
      id: "a'b/ü",
      label: 'Ünï \0 \ud800 "x"',
      future: { deep: [1, null] },
      tracks: [{ extra: 1, clips: [{ odd: true }] }],
    }
    assert.deepEqual(await server.post('add', mash), { id: mash.id, revision: 1 })
    const { id } = await server.post('add', {})
    assert.deepEqual(await server.post('mash', { id: mash.id }), mash)
    assert.deepEqual(await server.post('mash'), { id })
    const listed = await server.post('find')
    v.parse(v.array(schemas.found), listed)
    assert.deepEqual(
      listed.map((item) => [item.id, item.source]),
      [
        [id, 'mash'],
        [mash.id, 'mash'],
        [video.id, 'raw'],
      ],
    )
    assert.deepEqual(
      (await server.post('find', { search: 'üNÏ' })).map(({ label }) => label),
      [mash.label],
    )
    assert.deepEqual(
      (await server.post('find', { source: 'raw', type: 'video' })).map(({ id }) => id),
      [video.id],
    )
    assert.deepEqual(await server.post('mash', { mediaId: mash.id }), mash)
    assert.deepEqual(await server.post('add', mash), { id: mash.id, revision: 1 })
    assert.deepEqual(await server.post('mash'), mash)
    await server.post('remove', { id })
    refused(await server.call('POST', 'mash', { id }), 404, 'not_found', new RegExp(id))
    refused(await server.call('POST', 'remove', { id }), 404, 'not_found', new RegExp(id))
  })

  test('a save over a newer version is caught, and a repeated one is not', async () => {
    const save = (revision, label) => server.call('POST', `add?revision=${revision}`, { id: 'shared', label })
    assert.equal((await save(0, 'first')).body.revision, 1)
    const race = await Promise.all([save(1, 'tab'), save(1, 'tab too')])
    assert.deepEqual(race.map(({ status }) => status).sort(), [200, 409])
    assert.equal(race.find(({ status }) => status === 409).body.revision, 2)
    const kept = await server.call('POST', 'mash', { id: 'shared' })
    assert.deepEqual(
      [kept.body.label, kept.headers.get('mash-revision')],
      [race[0].status === 200 ? 'tab' : 'tab too', '2'],
    )
    assert.deepEqual((await save(1, kept.body.label)).body, { id: 'shared', revision: 2 })
    refused(await save(0, 'new'), 409, 'conflict', /revision 2/)
    assert.equal((await server.post('rename', { id: 'shared', label: 'Named' })).revision, 3)
    assert.equal((await server.post('mash', { id: 'shared' })).label, 'Named')
  })

  test('a body reads the same with a BOM or in UTF-16', async () => {
    const text = '\ufeff{"id": "bom",\r\n"label": "é"}'
    for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le')]) {
      assert.equal((await server.post('add', bytes)).revision, 1)
      assert.equal((await server.post('mash', { id: 'bom' })).label, 'é')
    }
  })

  test('a bad one is refused by its field or line, and the saved one stays', async () => {
    await server.post('add', { id: 'safe', label: 'Safe' })
    const overlap = [
      { start: 0, duration: 2 },
      { start: 1, duration: 2 },
    ]
    for (const [body, code, message] of [
      [{ id: 'safe', fps: 'fast' }, 'invalid_mash', /^fps: /],
      [{ id: 'safe', tracks: [{ clips: overlap }] }, 'invalid_mash', /^tracks\[0\]\.clips\[1\]: it overlaps/],
      [{ id: 'safe', version: 2 }, 'unsupported_version', /version 2/],
      [{ id: 'safe\0' }, 'invalid_mash', /^id: /],
      [[], 'invalid_mash', /an object/],
      ['{"id": "safe",\n\n,}', 'invalid_json', /line 3/],
      ['', 'invalid_json', /found the end/],
    ])
      refused(await server.call('POST', 'add', body), 400, code, message)
    assert.deepEqual(await server.post('mash', { id: 'safe' }), { id: 'safe', label: 'Safe' })
  })

  test('each limit is refused by name, in a save and in a render', async () => {
    for (const [mash, name] of [
      [`{"a":${'['.repeat(5e6)}`, 'mashDepth'],
      [`{"tracks":[{"clips":[${'{},'.repeat(20_000)}{}]}]}`, 'clips'],
      [`{"tracks":[${'{},'.repeat(200)}{}]}`, 'tracks'],
      [JSON.stringify(withClips({ duration: 43_201 })), 'seconds'],
      [JSON.stringify(withClips({ start: 43_199 })), 'seconds'],
      [JSON.stringify(withClips({ content: { mediaId: video.id } }, { duration: 43_201 })), 'seconds'],
      ['{"width": 8193}', 'side'],
      ['{"fps": 121}', 'fps'],
    ] as string[][]) {
      refused(await server.call('POST', 'add', mash), 400, 'limit_exceeded', new RegExp(`"${name}"`))
      const body = `{"outputs":[{"outputType":"video"}],"mash":${mash}}`
      refused(await server.call('POST', 'encode', body), 400, 'limit_exceeded', new RegExp(`"${name}"`))
    }
    refused(
      await server.call('POST', 'add', { label: 'x'.repeat(20e6) }),
      413,
      'limit_exceeded',
      /"mashBytes"/,
    )
    const endless = rawCall('POST', '/api/add')
    endless.outgoing.write(`{"tracks":[{"clips":[${'{},'.repeat(500_000)}`)
    refused(await endless.answer, 400, 'limit_exceeded', /"clips"/)
    endless.outgoing.destroy()
    const large = { id: 'large', label: '夏["{'.repeat(300_000) }
    for (const encoding of ['utf8', 'utf16le'] as const)
      await server.post('add', Buffer.from(`\ufeff${JSON.stringify(large)}`, encoding))
    await server.post('remove', { id: 'large' })
    // No byte of this body is ever sent.
    const { outgoing, answer } = rawCall('POST', '/api/upload?name=huge.mp4', { 'content-length': 20e9 + 1 })
    outgoing.flushHeaders()
    refused(await answer, 413, 'limit_exceeded', /"uploadBytes"/)
    outgoing.destroy()
  })
})

describe('uploads', () => {
  test('get their facts at once, and their previews in the background', async () => {
    v.parse(schemas.uploadedMedia, video)
    assert.deepEqual([video.type, video.source, video.label], ['video', 'raw', 'numbers.mp4'])
    assert.deepEqual([video.resources[0].decoded.width, video.resources[0].decoded.duration], [192, 2])
    assert.deepEqual(video.pending, ['thumbnail', 'filmstrip', 'waveform'])
    const { resources } = await server.ready(video.id)
    assert.deepEqual(
      resources.map(({ type }) => type),
      ['raw', 'thumbnail', 'filmstrip', 'waveform'],
    )
    assert.equal(probeFile(await download(resources[1].request.endpoint)).streams[0].codec_name, 'webp')
  })

  test('a file that browsers cannot play gets a proxy, and any other gets one on request', async () => {
    const prores = join(folder, 'prores.mov')
    runFfmpeg(['-i', videoFile, '-frames:v', '5', '-an', '-c:v', 'prores', prores])
    const heavy = await server.upload(prores)
    assert.ok(heavy.pending.includes('proxy'))
    const proxyOf = async ({ id }) => (await server.ready(id)).resources.find(({ type }) => type === 'proxy')
    assert.deepEqual(
      readFrames(await download((await proxyOf(heavy)).request.endpoint)).map(frameNumber),
      range(0, 5),
    )
    const plain = await server.upload(pngFile)
    assert.equal(await proxyOf(plain), undefined)
    assert.deepEqual((await server.post('proxy', { id: plain.id })).pending, ['proxy'])
    assert.ok(await proxyOf(plain))
  })

  test('may have any content type and any name', async () => {
    const types = [
      'application/json',
      'text/plain',
      'application/x-www-form-urlencoded',
      'nonsense',
      undefined,
    ]
    const names = ['-a "b" 100%.PNG', '../../up.png', '夏.mp4', 'cafe\u0301', "it's; a.png"]
    for (const [index, name] of names.entries()) {
      const headers = types[index] ? { 'content-type': types[index] } : {}
      const { body } = await server.call(
        'POST',
        `upload?name=${encodeURIComponent(name)}`,
        readFileSync(pngFile),
        headers,
      )
      assert.deepEqual([body.label, body.type], [name, 'image'])
      assert.deepEqual(
        readFileSync(await download(body.resources[0].request.endpoint)),
        readFileSync(pngFile),
      )
    }
    const clips = [...names, 'caf\u00e9', './%E5%A4%8F.mp4'].map((src) => ({
      duration: 1 / 30,
      content: { src },
    }))
    const { outputs } = await server.encode(withClips(...clips))
    const frames = readFrames(await download(outputs[0].url))
    assert.deepEqual(
      frames.map((frame) => colorDistance(pixelAt(frame, 0.5, 0.5), [0, 136, 0]) <= 3),
      clips.map(() => true),
    )
  })

  test('what is not media is refused by name, and leaves nothing', async () => {
    const playlist = `#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\n${videoFile}\n#EXT-X-ENDLIST\n`
    await Promise.all((await server.post('find', { source: 'raw' })).map(({ id }) => server.ready(id)))
    const stored = filesIn(join(server.data, 'uploads'))
    for (const body of ['<script>alert(1)</script>', '', playlist, readFileSync(videoFile).subarray(0, 300)])
      refused(await server.call('POST', 'upload?name=bad.mp4', body), 415, 'not_media', /^bad\.mp4: /)
    refused(await server.call('POST', 'upload', 'x'), 400, 'invalid_request', /^name: /)
    assert.deepEqual(filesIn(join(server.data, 'uploads')), stored)
    assert.deepEqual(filesIn(join(server.data, 'partial-uploads')), [])
  })

  test('are served in ranges, and never as pages', async () => {
    const url = video.resources[0].request.endpoint
    const bytes = readFileSync(videoFile)
    const part = await fetch(url, { headers: { range: 'bytes=10-19' } })
    assert.deepEqual([part.status, part.headers.get('content-range')], [206, `bytes 10-19/${bytes.length}`])
    assert.deepEqual(Buffer.from(await part.arrayBuffer()), bytes.subarray(10, 20))
    assert.equal((await fetch(url, { method: 'HEAD' })).headers.get('content-length'), String(bytes.length))
    assert.equal((await fetch(url, { headers: { range: `bytes=${bytes.length}-` } })).status, 416)
    assert.equal((await fetch(url, { headers: { 'if-none-match': part.headers.get('etag') } })).status, 304)

    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><script>alert(1)</script></svg>'
    const { resources } = await server.post('upload?name=page.html', svg)
    const { headers } = await fetch(resources[0].request.endpoint)
    assert.deepEqual(
      [headers.get('content-type'), headers.get('x-content-type-options')],
      ['image/svg+xml', 'nosniff'],
    )
    assert.match(headers.get('content-security-policy'), /default-src 'none'.*sandbox$/)
    assert.match(headers.get('content-disposition'), /^attachment/)
  })

  test('resume after a connection that dropped or went silent', async () => {
    const bytes = readFileSync(videoFile)
    const route = (offset) => `upload?name=resumed.mp4&id=resumed&size=${bytes.length}&offset=${offset}`
    const sendSome = async (offset) => {
      const { outgoing } = rawCall('POST', `/api/${route(offset)}`, {
        'content-length': bytes.length - offset,
      })
      outgoing.write(bytes.subarray(offset, offset + 1000))
      await waitFor(async () => (await server.get('upload/resumed')).offset === offset + 1000)
      return outgoing
    }
    assert.deepEqual(await server.get('upload/resumed'), { id: 'resumed', offset: 0 })
    ;(await sendSome(0)).destroy()
    await sendSome(1000)
    const wrong = await server.call('POST', route(500), bytes.subarray(500))
    assert.deepEqual([wrong.status, wrong.body.error.code, wrong.body.offset], [409, 'wrong_offset', 2000])
    const piece = await server.call('POST', route(2000), bytes.subarray(2000, 3000))
    assert.deepEqual([piece.status, piece.body], [202, { id: 'resumed', offset: 3000 }])
    const media = await server.post(route(3000), bytes.subarray(3000))
    assert.deepEqual(readFileSync(await download(media.resources[0].request.endpoint)), bytes)
    assert.equal((await server.post(route(3000), bytes.subarray(3000))).updated, media.updated)
    assert.equal((await server.get('upload/resumed')).media.id, 'resumed')

    await server.post('upload?name=a&id=given-up&size=9', 'abc')
    await server.call('DELETE', 'upload/given-up')
    refused(
      await server.call('POST', 'upload?name=a&id=long&size=2', 'abc'),
      400,
      'invalid_request',
      /^size: /,
    )
    assert.deepEqual(filesIn(join(server.data, 'partial-uploads')), [])
  })

  test('can be renamed, replaced and removed, and a saved mash gets fresh URLs', async () => {
    const first = await server.post('upload?name=one.png&id=mine', readFileSync(pngFile))
    await server.post('add', { id: 'user', media: [{ ...first, note: 'kept' }] })
    assert.equal((await server.post('rename', { id: 'mine', label: 'Mine' })).label, 'Mine')
    await server.post('upload?name=two.png&id=mine', readFileSync(pngFile))
    assert.equal((await fetch(first.resources[0].request.endpoint)).status, 404)
    const [{ resources, note }] = (await server.post('mash', { id: 'user' })).media
    assert.deepEqual([(await fetch(resources[0].request.endpoint)).status, note], [200, 'kept'])
    await server.post('remove', { id: 'mine' })
    assert.equal((await fetch(resources[0].request.endpoint)).status, 404)
    assert.deepEqual(await server.post('find', { ids: ['mine'] }), [])
  })
})

describe('renders', () => {
  test('give several outputs, report in events, and reuse segments', async () => {
    const mash = {
      label: 'A/B: "cut"',
      ...withClips(
        { duration: 0.2, content: { src: 'numbers.mp4', trim: 0.9 } },
        { duration: 0.1, content: { mediaId: video.id, trim: 0.5 } },
      ),
    }
    const outputs = ['video', 'audio', 'image', 'imagesequence', 'waveform'].map((outputType) => ({
      outputType,
    }))
    const accepted = await server.call('POST', 'encode', { mash, outputs })
    assert.equal(accepted.status, 202)
    const stream = await fetch(`${server.url}/api/encode/${accepted.body.id}/events`)
    assert.match(stream.headers.get('content-type'), /^text\/event-stream/)
    const events = [...(await stream.text()).matchAll(/^data: (.*)$/gm)].map(([, line]) => JSON.parse(line))
    const state = await server.get(`encode/${accepted.body.id}`)
    v.parse(schemas.encodeState, state)
    assert.deepEqual(events.at(-1), state)
    assert.deepEqual(
      [state.status, state.progress, state.segments],
      ['done', 1, { rendered: 1, cached: 0, copied: 0 }],
    )
    const progress = events.map((event) => event.progress)
    assert.deepEqual(
      progress,
      progress.toSorted((a, b) => a - b),
    )
    assert.ok(progress.some((value) => value > 0 && value < 1))

    assert.deepEqual(
      state.outputs.map(({ name }) => name),
      ['1.mp4', '2.mp3', '3.png', '4.zip', '5.png'].map((end) => `A B cut-${end}`),
    )
    const [movie, sound, still, zip] = await Promise.all(state.outputs.map(({ url }) => download(url)))
    const numbers = [...range(27, 6), ...range(15, 3)]
    assert.deepEqual(readFrames(movie).map(frameNumber), numbers)
    for (const file of [movie, sound]) assert.ok(Math.abs(clickTimes(readSound(file))[0] - 0.1) < 0.003)
    assert.equal(frameNumber(readFrames(still)[0]), 27)
    const images = (await Promise.all(state.outputs[3].urls.map(download))).map((file) => readFileSync(file))
    writeFileSync(join(folder, 'all.png'), Buffer.concat(images))
    assert.deepEqual(readFrames(join(folder, 'all.png')).map(frameNumber), numbers)
    const archive = readFileSync(zip)
    assert.ok(images.every((image) => archive.includes(image)))
    assert.equal(archive.readUInt16LE(archive.lastIndexOf('PK\x05\x06') + 10), 9)

    assert.deepEqual((await server.encode(mash)).segments, { rendered: 0, cached: 1, copied: 0 })
    assert.equal((await server.call('DELETE', `encode/${state.id}`)).body.status, 'done')
    await server.post('remove', { id: state.id })
    assert.equal((await fetch(state.outputs[0].url)).status, 404)
  })

  test('use uploaded fonts, bundled shapes and signed URLs', async () => {
    const font = await server.upload(
      join(projectFolder, 'node_modules/@fontsource/anton/files/anton-latin-400-normal.woff2'),
    )
    assert.deepEqual([font.source, font.resources[0].decoded.family], ['text', 'Anton'])
    const tracks = [
      { content: { src: video.resources[0].request.endpoint } },
      {
        content: { color: '#ff0000' },
        container: { type: 'shape', mediaId: 'shape-circle', width: 0.2, x: 0.2 },
      },
      { content: { color: '#0000ff' }, container: { type: 'text', text: 'I', size: 1, font: font.id } },
    ].map((clip) => ({ clips: [clip] }))
    const { outputs } = await server.encode({ ...small, tracks }, [{ outputType: 'image' }])
    const [frame] = readFrames(await download(outputs[0].url))
    assert.ok(colorDistance(pixelAt(frame, 0.2, 0.5), [255, 0, 0]) <= 3)
    assert.ok(colorDistance(pixelAt(frame, 0.5, 0.5), [0, 0, 255]) <= 3)
  })

  test('a wrong request is refused at once, by its field', async () => {
    const outputs = [{ outputType: 'video' }]
    const from = (content) => ({ mash: withClips({ content }), outputs })
    for (const [body, code, message] of [
      [undefined, 'invalid_mash', /^mash: /],
      [{ mash: { width: -1 }, outputs }, 'invalid_mash', /^width: /],
      [{ mash: withClips({}) }, 'invalid_output', /^outputs: /],
      [
        { mash: withClips({}), outputs: [{ outputType: 'smell' }] },
        'invalid_output',
        /^outputs\[0\]\.outputType: /,
      ],
      [
        { mash: withClips({}), outputs: [{ outputType: 'image', time: 9 }] },
        'invalid_output',
        /^outputs\[0\]\.time: /,
      ],
      [{ mash: {}, outputs }, 'invalid_output', /no clips/],
      [from({ src: 'numbers.mp4', trim: 5 }), 'invalid_mash', /content\.trim: /],
      [from({ mediaId: 'nobody' }), 'missing_file', /^tracks\[0\]\.clips\[0\]\.content\.mediaId: "nobody"/],
      ...['absent.mp4', videoFile, `file://${videoFile}`, '../media-masher.db', `concat:${videoFile}`].map(
        (src) => [from({ src }), 'missing_file', /content\.src: .* is not among your uploads/],
      ),
    ])
      refused(await server.call('POST', 'encode', body), 400, code, message)
    refused(await server.call('GET', 'encode/nothing'), 404, 'not_found', /nothing/)
  })

  test('download from loopback only when the operator allows it, and then once', async (context) => {
    let requests = 0
    const site = createServer((_request, response) => response.end((requests++, readFileSync(pngFile))))
    await once(site.listen(0, '127.0.0.1'), 'listening')
    context.after(() => site.close().closeAllConnections())
    const mash = withClips({ content: { src: `http://127.0.0.1:${site.address().port}/green.png` } })
    const { status, error } = await server.encode(mash, [{ outputType: 'image' }])
    assert.deepEqual([status, requests], ['failed', 0])
    assert.match(error.message, /content\.src: .*green\.png.*(private|loopback)/)

    const log = server.process.log()
    assert.ok(
      log.some(({ route, status, user }) => route === '/api/upload' && status === 200 && user === 'local'),
    )
    assert.ok(
      !log.some(({ level }) => level === 'error'),
      JSON.stringify(log.find(({ level }) => level === 'error')),
    )
    await server.restart('SIGTERM', { MEDIA_MASHER_ALLOW_PRIVATE_ADDRESSES: 'true' })
    for (const width of [32, 64])
      assert.equal((await server.encode(mash, [{ outputType: 'image', width }])).status, 'done')
    assert.equal(requests, 1)
  })
})
