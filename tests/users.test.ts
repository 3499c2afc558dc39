import assert from 'node:assert/strict'
import { createHmac } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { after, before, test } from 'node:test'
import { runCli, waitFor } from './support/cli.ts'
import { scratchFolder } from './support/folders.ts'
import { makeNumberedVideo } from './support/media.ts'
import { apiClient, startServer } from './support/server.ts'
import { filesIn } from './support/services.ts'

const secret = 'a secret of thirty-two characters'
const env = {
  MEDIA_MASHER_SECRET: secret,
  MEDIA_MASHER_ORIGINS: 'https://site.test',
  MEDIA_MASHER_QUOTA_BYTES: '100000',
}
const inAnHour = Math.floor(Date.now() / 1000) + 3600
let server, videoFile

/** As an embedding site would make it, with no code of ours. */
function jwt(claims, key = secret, alg = 'HS256') {
  const signed = [{ alg }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.')
  return `${signed}.${alg === 'none' ? '' : createHmac('sha256', key).update(signed).digest('base64url')}`
}

const as = (sub) => apiClient(server.url, jwt({ sub, exp: inAnHour }))
const mashOf = (content) => ({ width: 192, height: 108, tracks: [{ clips: [{ duration: 0.2, content }] }] })

before(async () => {
  server = await startServer({ env })
  videoFile = makeNumberedVideo(join(scratchFolder(), 'clip.mp4'), { seconds: 0.5 })
})
after(() => server.stop())

test('any host but loopback needs a secret', async () => {
  const { code, stderr } = await runCli([
    'serve',
    '--host',
    '0.0.0.0',
    '--port',
    '0',
    '--data',
    scratchFolder(),
  ])
  assert.equal(code, 2)
  assert.match(stderr, /"0\.0\.0\.0" needs a secret\. Set MEDIA_MASHER_SECRET/)
})

test('every route but the open ones needs a valid token', async () => {
  const { paths } = await server.get('openapi.json')
  const open = []
  for (const [path, operations] of Object.entries(paths))
    for (const method of Object.keys(operations))
      if ((await server.call(method.toUpperCase(), path.slice(5))).status !== 401) open.push(path)
  assert.deepEqual(open, ['/api/files/{grant}/{name}', '/api/health', '/api/openapi.json'])

  for (const [token, code] of [
    [jwt({ sub: 'ann', exp: inAnHour }, 'another secret'), 'unauthorized'],
    [jwt({ sub: 'ann', exp: inAnHour }, secret, 'none'), 'unauthorized'],
    [jwt({ sub: 'ann' }), 'unauthorized'],
    [jwt({ sub: '', exp: inAnHour }), 'unauthorized'],
    [jwt({ sub: 'ann\0', exp: inAnHour }), 'unauthorized'],
    [jwt({ sub: 'ann', exp: 1 }), 'token_expired'],
  ]) {
    const { status, body } = await apiClient(server.url, token).call('POST', 'find')
    assert.deepEqual([status, body.error.code], [401, code])
  }
  assert.equal((await as(42).get('apis.json'))[0].userId, '42')
})

test('the token sub-command opens the hosted editor', async () => {
  const token = (await runCli(['token', 'ann'], { env })).stdout.trim()
  const page = await fetch(`${server.url}/?token=${token}&lang=de`, { redirect: 'manual' })
  assert.equal(page.headers.get('location'), './?lang=de')
  const [cookie] = page.headers.get('set-cookie').split(';')
  const [own] = (await server.call('GET', 'apis.json', undefined, { cookie })).body
  assert.deepEqual([own.userId, own.request.init.headers], ['ann', { authorization: `Bearer ${token}` }])
  assert.equal((await server.call('POST', 'find', undefined, { cookie })).status, 401)
  assert.ok(!server.process.output.stderr.includes(token))
})

test('only the listed origins may read answers', async () => {
  const preflight = async (origin) => {
    const headers = {
      origin,
      'access-control-request-method': 'DELETE',
      'access-control-request-headers': 'authorization',
    }
    return (await fetch(`${server.url}/api/encode/x`, { method: 'OPTIONS', headers })).headers
  }
  const allowed = await preflight('https://site.test')
  assert.deepEqual(
    ['origin', 'headers'].map((name) => allowed.get(`access-control-allow-${name}`)),
    ['https://site.test', 'authorization'],
  )
  assert.equal((await preflight('https://other.test')).get('access-control-allow-origin'), null)
  const refusal = await server.call('POST', 'find', undefined, { origin: 'https://site.test' })
  assert.equal(refusal.headers.get('access-control-allow-origin'), 'https://site.test')
})

test("one user cannot see or use another's media, mashes, renders or cache", async () => {
  const [ann, bob] = [as('ann'), as('bob')]
  const media = await ann.upload(videoFile)
  await ann.post('add', { id: 'film', label: "Ann's" })
  await ann.post('upload?name=part&id=part&size=9', 'abc')
  const render = await ann.encode(mashOf({ src: 'clip.mp4' }))
  assert.equal(render.status, 'done')

  assert.deepEqual(await bob.post('find'), [])
  assert.equal((await bob.post('mash')).id, 'sample')
  for (const id of ['part', media.id]) assert.deepEqual(await bob.get(`upload/${id}`), { id, offset: 0 })
  for (const id of [media.id, 'film', render.id]) {
    for (const route of ['mash', 'remove', 'rename', 'proxy'])
      assert.equal((await bob.call('POST', route, { id, label: 'x' })).status, 404, route)
    for (const [method, route] of [
      ['GET', `encode/${id}`],
      ['GET', `encode/${id}/events`],
      ['DELETE', `encode/${id}`],
    ])
      assert.equal((await bob.call(method, route)).status, 404, route)
  }
  for (const mash of [
    mashOf({ src: 'clip.mp4' }),
    mashOf({ src: media.resources[0].request.endpoint }),
    mashOf({ mediaId: media.id }),
    { ...mashOf({ mediaId: media.id }), media: [media] },
  ])
    assert.equal(
      (await bob.call('POST', 'encode', { mash, outputs: [{ outputType: 'video' }] })).body.error.code,
      'missing_file',
    )

  // The same ids name his own things, and the same bytes share no segment.
  await bob.post('add', { id: 'film', label: "Bob's", media: [{ id: media.id, resources: [] }] })
  assert.deepEqual((await bob.post('mash')).media, [{ id: media.id, resources: [] }])
  await bob.call('DELETE', 'upload/part')
  await bob.post(`upload?name=clip.mp4&id=${media.id}`, readFileSync(videoFile))
  assert.deepEqual((await bob.encode(mashOf({ src: 'clip.mp4' }))).segments, {
    rendered: 1,
    cached: 0,
    copied: 0,
  })
  assert.equal((await ann.post('mash')).label, "Ann's")
  assert.equal((await ann.get('upload/part')).offset, 3)
  assert.equal((await ann.encode(mashOf({ mediaId: media.id }))).segments.cached, 1)
})

test('a quota counts unfinished uploads too, and is for each user', async () => {
  const cat = as('cat')
  const code = async (route, body) => (await cat.call('POST', route, body)).body.error?.code
  assert.equal(await code('upload?name=a&id=a&size=100001', 'x'), 'quota_exceeded')
  assert.equal(await code('upload?name=a&id=a&size=99999', Buffer.alloc(99_000)), undefined)
  assert.equal(await code('upload?name=b', readFileSync(videoFile)), 'quota_exceeded')
  await cat.call('DELETE', 'upload/a')
  assert.equal(await code('add', { id: 'big', label: 'x'.repeat(60_000) }), undefined)
  assert.equal(await code('add', { id: 'big', label: 'y'.repeat(60_000) }), undefined)
  assert.equal(await code('add', { id: 'more', label: 'x'.repeat(60_000) }), 'quota_exceeded')
  await as('dan').post('add', { label: 'x'.repeat(60_000) })
})

test('a signed URL cannot be changed to name another file', async () => {
  const [{ resources }] = await as('ann').post('find', { source: 'raw' })
  const url = resources[0].request.endpoint
  assert.equal((await fetch(url)).status, 200)
  const changed = url.replace(/(?<=files\/)[\w-]+/, (payload) => {
    const grant = { ...JSON.parse(Buffer.from(payload, 'base64url').toString()), key: 'media-masher.db' }
    return Buffer.from(JSON.stringify(grant)).toString('base64url')
  })
  for (const bad of [changed, url.replace(/\.[\w-]{43}\//, '/')])
    assert.equal((await (await fetch(bad)).json()).error.code, 'bad_signature')
})

test('URLs expire, old renders and partial uploads go, and each user has a rate', async () => {
  const short = {
    MEDIA_MASHER_URL_SECONDS: '1',
    MEDIA_MASHER_KEEP_SECONDS: '1',
    MEDIA_MASHER_REQUESTS_PER_MINUTE: '3',
  }
  assert.notDeepEqual(filesIn(join(server.data, 'renders')), [])
  await server.restart('SIGTERM', { ...short, MEDIA_MASHER_PUBLIC_URL: 'https://site.test/video/' })
  const ann = as('ann')
  const [{ resources }] = await ann.post('find', { source: 'raw' })
  assert.match(resources[0].request.endpoint, /^https:\/\/site\.test\/video\/api\/files\//)
  const url = resources[0].request.endpoint.replace('https://site.test/video', server.url)
  await waitFor(async () => (await fetch(url, { method: 'HEAD' })).status === 403, 'the URL to expire')
  assert.equal((await (await fetch(url)).json()).error.code, 'url_expired')
  await waitFor(
    () => !['renders', 'partial-uploads'].flatMap((name) => filesIn(join(server.data, name))).length,
    'the sweep',
  )

  await Promise.all([ann.post('find'), ann.post('find')])
  const { status, body, headers } = await ann.call('POST', 'find')
  assert.deepEqual([status, body.error.code], [429, 'rate_limited'])
  assert.ok(Number(headers.get('retry-after')) >= 1)
  assert.equal((await as('bob').post('find', { source: 'raw' })).length, 1)
})
