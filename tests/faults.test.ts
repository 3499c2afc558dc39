import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { after, afterEach, before, test } from 'node:test'
import { waitFor } from './support/cli.ts'
import { scratchFolder } from './support/folders.ts'
import { frameNumber, makeNumberedVideo, readFrames } from './support/media.ts'
import { download, startServer } from './support/server.ts'
import { filesIn, isAlive, riggedFfmpeg } from './support/services.ts'

const ffmpeg = riggedFfmpeg()
const env = { ...ffmpeg.env, MEDIA_MASHER_CONCURRENCY: '1', MEDIA_MASHER_LIMIT_WAITING_RENDERS: '2' }
let server, videoFile
let crf = 10

const mashOf = (duration, src = 'clip.mp4') => ({
  width: 96,
  height: 54,
  fps: 5,
  tracks: [{ clips: [{ duration, content: { src } }] }],
})
/** No other render has these settings, so nothing of it is cached. */
const fresh = () => [{ outputType: 'video', crf: crf++ }]
const numbersOf = async ({ outputs }) => readFrames(await download(outputs[0].url)).map(frameNumber)
const upTo = (count) => Array.from({ length: count }, (_, index) => index)
const helperOf = (pid) => ffmpeg.parents()[ffmpeg.pids().indexOf(pid)]

function debris(id, data = server.data) {
  return [`renders/${id}`, 'job-scratch', 'partial-uploads'].flatMap((name) => filesIn(join(data, name)))
}

before(async () => {
  server = await startServer({ env })
  videoFile = makeNumberedVideo(join(scratchFolder(), 'clip.mp4'), {
    rate: '5',
    seconds: 12,
    width: 96,
    height: 54,
  })
  await server.ready((await server.upload(videoFile)).id)
})
afterEach(() => ffmpeg.set())
after(() => server.stop())

test('kill -9 loses nothing that was acknowledged, and the render goes on from its finished segments', async () => {
  ffmpeg.set('[ $n -lt 2 ] || hold')
  const id = await server.submit(mashOf(12), fresh())
  const [, held] = await ffmpeg.begun(2)
  const helper = helperOf(held)
  const bytes = readFileSync(videoFile)
  const route = `upload?name=half.mp4&id=half&size=${bytes.length}`
  await server.post(route, bytes.subarray(0, 1000))
  const [media] = await Promise.all([
    server.upload(videoFile, 'last.mp4'),
    server.post('add', { id: 'last', label: 'Last' }),
  ])
  await server.stop('SIGKILL')
  await waitFor(() => !isAlive(held) && !isAlive(helper), 'the orphans to end')

  ffmpeg.set()
  await server.restart()
  assert.deepEqual(await server.post('mash'), { id: 'last', label: 'Last' })
  const { resources } = await server.ready(media.id)
  assert.deepEqual(
    resources.map(({ type }) => type),
    ['raw', 'thumbnail', 'filmstrip'],
  )
  assert.deepEqual(readFileSync(await download(resources[0].request.endpoint)), bytes)
  await server.ready((await server.post(`${route}&offset=1000`, bytes.subarray(1000))).id)
  const state = await server.finished(id)
  assert.deepEqual(state.segments, { rendered: 2, cached: 1, copied: 0 })
  assert.deepEqual(await numbersOf(state), upTo(60))
})

test('a stop lets a request finish, ends the events, and leaves the render for the next start', async () => {
  ffmpeg.set('hold')
  const id = await server.submit(mashOf(1), fresh())
  const [held] = await ffmpeg.begun()
  const events = await fetch(`${server.url}/api/encode/${id}/events`)
  const saving = request(`${server.url}/api/add`, { method: 'POST', headers: { expect: '100-continue' } })
  await once(saving, 'continue')
  const stopped = server.stop()
  assert.match(await events.text(), /"status":"running"/)
  await waitFor(() => !isAlive(held), 'FFmpeg to end while the request is still open')
  const [response] = await once(saving.end('{"id": "late"}'), 'response')
  assert.equal(response.resume().statusCode, 200)
  assert.equal((await stopped).code, 0)
  assert.deepEqual(filesIn(join(server.data, 'job-scratch')), [])

  ffmpeg.set()
  await server.restart()
  assert.deepEqual(await server.post('mash'), { id: 'late' })
  assert.deepEqual(await numbersOf(await server.finished(id)), upTo(5))
})

test('Ctrl+C, which signals FFmpeg too, does not fail the render', async () => {
  ffmpeg.set('hold')
  const id = await server.submit(mashOf(1), fresh())
  const [held] = await ffmpeg.begun()
  const others = [helperOf(held), held]
  const stopped = server.stop('SIGINT')
  for (const pid of others) if (isAlive(pid)) process.kill(pid, 'SIGINT')
  assert.equal((await stopped).code, 0)
  ffmpeg.set()
  await server.restart()
  assert.deepEqual(await numbersOf(await server.finished(id)), upTo(5))
})

test('a cancel ends FFmpeg and leaves nothing, and only so many renders may wait', async () => {
  ffmpeg.set('hold')
  const ids = [await server.submit(mashOf(1), fresh()), await server.submit(mashOf(1), fresh())]
  for (const id of ids) await server.until(id, ({ status }) => status === 'running')
  const [held] = await ffmpeg.begun()
  ids.push(await server.submit(mashOf(1), fresh()), await server.submit(mashOf(1), fresh()))
  assert.equal((await server.get(`encode/${ids[3]}`)).status, 'queued')
  const { status, body } = await server.call('POST', 'encode', { mash: mashOf(1), outputs: fresh() })
  assert.deepEqual([status, body.error.code], [429, 'limit_exceeded'])
  assert.match(body.error.message, /"waitingRenders" limit of 2/)

  for (const id of ids.reverse())
    assert.equal((await server.call('DELETE', `encode/${id}`)).body.status, 'cancelled')
  await waitFor(() => !isAlive(held), 'FFmpeg to end')
  await waitFor(() => !ids.flatMap((id) => debris(id)).length, 'the files to go')
  for (const id of ids) assert.equal((await server.get(`encode/${id}`)).status, 'cancelled')
})

test('an upload that is removed during a render stays until the render ends', async () => {
  const media = await server.upload(videoFile, 'going.mp4')
  ffmpeg.set('hold')
  const id = await server.submit(mashOf(1, 'going.mp4'), fresh())
  await ffmpeg.begun()
  await server.post('remove', { id: media.id })
  ffmpeg.set()
  assert.deepEqual(await numbersOf(await server.finished(id)), upTo(5))
  await waitFor(
    async () => (await fetch(media.resources[0].request.endpoint, { method: 'HEAD' })).status === 404,
  )
})

test('an FFmpeg that dies fails its own render, and no other', async () => {
  ffmpeg.set('case "$*" in *"-crf 51"*) kill -9 $$;; esac')
  const ids = [
    await server.submit(mashOf(1), [{ outputType: 'video', crf: 51 }]),
    await server.submit(mashOf(1), fresh()),
  ]
  const [failed, done] = await Promise.all(ids.map(server.finished))
  assert.deepEqual([failed.status, failed.error.code, failed.outputs], ['failed', 'ffmpeg_failed', []])
  assert.match(failed.error.message, /SIGKILL/)
  assert.equal(done.status, 'done')
  await waitFor(() => !debris(failed.id).length, 'the files to go')
})

test('a job is tried again when the process that ran it crashes, but not for ever', async () => {
  ffmpeg.set('[ $n -gt 1 ] || { kill -9 $PPID; exit; }')
  assert.equal((await server.encode(mashOf(1), fresh())).status, 'done')
  ffmpeg.set('kill -9 $PPID; exit')
  const { id, error } = await server.encode(mashOf(1), fresh())
  assert.deepEqual(error, {
    code: 'process_crashed',
    message: 'The process that ran the job ended (SIGKILL)',
  })
  assert.equal(ffmpeg.pids().length, 3)
  await waitFor(() => !debris(id).length, 'the files to go')
})

test('a stored file that was damaged fails its render by name', async () => {
  const before = filesIn(join(server.data, 'uploads'))
  await server.ready((await server.upload(videoFile, 'rotten.mp4')).id)
  const raw = filesIn(join(server.data, 'uploads')).find(
    (file) => file.endsWith('raw') && !before.includes(file),
  )
  const path = join(server.data, 'uploads', raw)
  const size = readFileSync(path).length
  truncateSync(path, 500)
  assert.match(
    (await server.encode(mashOf(1, 'rotten.mp4'), fresh())).error.message,
    /rotten\.mp4: its stored file is damaged/,
  )
  writeFileSync(path, Buffer.alloc(size))
  const { status, error } = await server.encode(mashOf(1, 'rotten.mp4'), fresh())
  assert.equal(status, 'failed')
  assert.match(error.message, /rotten\.mp4/)
  assert.ok(!error.message.includes(server.data), error.message)
})

test('an FFmpeg that hangs is ended', async () => {
  await server.restart('SIGTERM', { MEDIA_MASHER_STALL_SECONDS: '1' })
  ffmpeg.set('hold')
  const { id, error } = await server.encode(mashOf(1), fresh())
  assert.match(error.message, /no progress/)
  assert.deepEqual(ffmpeg.pids().filter(isAlive), [])
  await waitFor(() => !debris(id).length, 'the files to go')
})

const mount = 'mount -t tmpfs -o size=3m tmpfs "$0" && exec "$@"'
const canMount = spawnSync('unshare', ['-rm', 'sh', '-c', mount, scratchFolder(), 'true']).status === 0

test(
  'a full disk fails each job with that reason, and the server recovers',
  { skip: !canMount && 'needs unshare' },
  async (context) => {
    const data = scratchFolder()
    const small = await startServer({ data, env, within: ['unshare', '-rm', 'sh', '-c', mount, data] })
    context.after(() => small.stop())
    const disk = `/proc/${small.process.child.pid}/root${data}`
    const full = ({ status, body }) => assert.deepEqual([status, body.error?.code], [507, 'disk_full'])
    await small.ready((await small.upload(videoFile)).id)
    const ballast = await small.ready(
      (await small.post('upload?name=ballast', Buffer.concat([readFileSync(videoFile), Buffer.alloc(2e5)])))
        .id,
    )
    await small.post('add', { id: 'film', label: 'Before' })
    full(await small.call('POST', 'upload?name=big.mp4', Buffer.alloc(4e6)))
    assert.deepEqual(debris('none', disk), [])

    ffmpeg.set('hold')
    const id = await small.submit(mashOf(1), fresh())
    await ffmpeg.begun()
    assert.throws(() => writeFileSync(join(disk, 'filler'), Buffer.alloc(4e6)), /ENOSPC/)
    full(await small.call('POST', 'add', { id: 'film', label: 'After' }))
    ffmpeg.set()
    assert.deepEqual((await small.finished(id)).error, {
      code: 'disk_full',
      message: "The server's disk is full",
    })
    assert.equal((await small.post('mash')).label, 'Before')

    assert.throws(() => writeFileSync(join(disk, 'filler'), Buffer.alloc(4e6)), /ENOSPC/)
    await small.post('remove', { id: ballast.id })
    rmSync(join(disk, 'filler'))
    await small.post('add', { id: 'film', label: 'After' })
    assert.equal((await small.encode(mashOf(1), fresh())).status, 'done')
    await waitFor(() => !debris(id, disk).length, 'the files to go')
    assert.equal((await small.get(`encode/${id}`)).status, 'failed')
  },
)
