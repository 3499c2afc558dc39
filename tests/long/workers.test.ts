import assert from 'node:assert/strict'
import { createHmac } from 'node:crypto'
import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { after, afterEach, before, describe, test } from 'node:test'
import { runCli, waitFor } from '../support/cli.ts'
import { scratchFolder } from '../support/folders.ts'
import { frameNumber, makeNumberedVideo, readFrames, readSound, runFfmpeg } from '../support/media.ts'
import { apiClient, download, startServer, startService } from '../support/server.ts'
import { closedPort, filesIn, isAlive, riggedFfmpeg, startBucket, startRedis } from '../support/services.ts'

const folder = scratchFolder()
const secret = 'a secret of thirty-two characters'
const quick = {
  MEDIA_MASHER_CONCURRENCY: '1',
  MEDIA_MASHER_LOCK_SECONDS: '3',
  MEDIA_MASHER_RETRY_SECONDS: '0.05',
}
const ffmpeg = riggedFfmpeg()
let redis, videoFile
let crf = 10

const mashOf = (duration, content = {}) => ({
  width: 96,
  height: 54,
  fps: 5,
  tracks: [{ clips: [{ duration, content: { src: 'clip.mp4', ...content } }] }],
})
/** No other render has these settings, so nothing of it is cached. */
const fresh = () => [{ outputType: 'video', crf: crf++ }]
const upTo = (count) => Array.from({ length: count }, (_, index) => index)
const jobsOf = (worker, kind, msg = 'job done') =>
  worker.log().filter((line) => line.msg === msg && line.job.kind === kind)

async function assertFrames(state, count) {
  assert.equal(state.status, 'done', JSON.stringify(state.error))
  assert.deepEqual(readFrames(await download(state.outputs[0].url)).map(frameNumber), upTo(count))
}

function userOf(server, sub) {
  const signed = [{ alg: 'HS256' }, { sub, exp: 2 ** 32 }]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.')
  return apiClient(server.url, `${signed}.${createHmac('sha256', secret).update(signed).digest('base64url')}`)
}

before(async () => {
  redis = await startRedis()
  videoFile = makeNumberedVideo(join(folder, 'clip.mp4'), {
    rate: '5',
    seconds: 24,
    width: 96,
    height: 54,
    clicks: [1, 9],
  })
})
after(() => redis.stop())

test('an unreachable Redis or bucket is said at start', async () => {
  const port = await closedPort()
  const env = {
    AWS_ACCESS_KEY_ID: 'a',
    AWS_SECRET_ACCESS_KEY: 'b',
    AWS_REGION: 'us-east-1',
    AWS_EC2_METADATA_DISABLED: 'true',
  }
  const noRedis = ['--redis', `redis://:hidden@127.0.0.1:${port}`]
  const noBucket = ['--redis', redis.url, '--storage', `s3://films?endpoint=http://127.0.0.1:${port}`]
  for (const command of [['serve', '--port', '0'], ['worker']])
    for (const [args, message] of [
      [noRedis, `Redis at 127.0.0.1:${port} cannot be reached`],
      [noBucket, `The bucket "films" at http://127.0.0.1:${port} cannot be reached`],
    ]) {
      const { code, stderr, stdout } = await runCli([...command, '--data', scratchFolder(), ...args], { env })
      assert.deepEqual([code, stdout], [1, ''])
      assert.ok(stderr.startsWith(`media-masher: ${message}`) && !stderr.includes('hidden'), stderr)
    }
})

describe('workers with a common folder', () => {
  let server, ann, worker
  const startWorker = (rig = ffmpeg, env = {}) =>
    startService(['worker', '--redis', redis.url, '--data', server.data], { ...quick, ...rig.env, ...env })

  before(async () => {
    server = await startServer({
      args: ['--redis', redis.url],
      env: { ...quick, MEDIA_MASHER_SECRET: secret },
    })
    ann = userOf(server, 'ann')
  })
  afterEach(() => ffmpeg.set())
  after(() => Promise.all([server.stop(), worker?.stop()]))

  test('work waits for a worker, which makes the previews and each part of a render', async () => {
    const media = await ann.upload(videoFile)
    const id = await ann.submit(mashOf(8), fresh())
    assert.equal((await ann.get(`encode/${id}`)).status, 'queued')
    ffmpeg.set('[ $n -lt 2 ] || hold')
    worker = await startWorker()
    await ann.until(id, ({ status, progress }) => status === 'running' && progress > 0.2 && progress < 1)
    ffmpeg.set()
    await assertFrames(await ann.finished(id), 40)
    assert.equal((await ann.ready(media.id)).resources.length, 4)
    await ann.post('proxy', { id: media.id })
    assert.equal((await ann.ready(media.id)).resources.at(-1).type, 'proxy')
    const kinds = ['previews', 'proxy', 'plan', 'segment', 'sound', 'join']
    await waitFor(() => jobsOf(worker, 'proxy').length)
    assert.deepEqual(
      kinds.map((kind) => jobsOf(worker, kind).length),
      [1, 1, 1, 2, 1, 1],
    )
  })

  test("a long render lets another user's short one pass, and a cancel reaches its FFmpeg", async () => {
    const bob = userOf(server, 'bob')
    ffmpeg.set('[ $n -lt 2 ] || hold')
    const long = await ann.submit(mashOf(24), fresh())
    await ffmpeg.begun(2)
    const sounds = jobsOf(worker, 'sound').length
    await bob.upload(videoFile)
    const short = await bob.submit(mashOf(1), [{ outputType: 'video', crf: 50 }])
    await waitFor(
      () =>
        jobsOf(worker, 'sound').length > sounds &&
        jobsOf(worker, 'sound').some(({ job }) => job.folder.includes(short)),
    )
    // The one slot is freed once. Were the long render to take it again, the short one would never end.
    ffmpeg.set('case "$*" in *"-crf 50"*) ;; *) hold;; esac')
    await assertFrames(await bob.finished(short), 5)

    const [, held] = await ffmpeg.begun(2)
    assert.equal((await ann.call('DELETE', `encode/${long}`)).body.status, 'cancelled')
    await waitFor(() => !isAlive(held), 'FFmpeg to end')
    ffmpeg.set()
    await assertFrames(await ann.encode(mashOf(1), fresh()), 5)
    assert.equal(ffmpeg.pids().length, 1)
    assert.deepEqual(filesIn(join(server.data, 'renders', long)), [])
  })

  test('a segment that fails once is tried again, and one that always fails ends its render with the reason', async () => {
    const fail = 'echo "[error] The encoder is on strike" >&2; exit 1'
    ffmpeg.set(`[ $n -gt 1 ] || { ${fail}; }`)
    await assertFrames(await ann.encode(mashOf(1), fresh()), 5)
    ffmpeg.set(fail)
    const { status, error } = await ann.encode(mashOf(1), fresh())
    assert.deepEqual([status, error.code, ffmpeg.pids().length], ['failed', 'ffmpeg_failed', 3])
    assert.match(error.message, /The encoder is on strike/)
  })

  test('a restart of Redis that loses everything, or of the server, loses no render', async () => {
    ffmpeg.set('hold')
    const first = await ann.submit(mashOf(1), fresh())
    await ffmpeg.begun()
    await redis.stop()
    await waitFor(async () => (await server.call('GET', 'health')).status === 503, 'the health route to fail')
    const second = await ann.submit(mashOf(2), fresh())
    await redis.start()
    ffmpeg.set()
    await assertFrames(await ann.finished(first), 5)
    await assertFrames(await ann.finished(second), 10)

    ffmpeg.set('hold')
    const third = await ann.submit(mashOf(1), fresh())
    const [held] = await ffmpeg.begun()
    await server.restart('SIGKILL')
    await waitFor(() => !isAlive(held), "the old server's job to be dropped")
    ffmpeg.set()
    await assertFrames(await ann.finished(third), 5)
  })

  test("a frozen worker's segment is redone by another, and its own late copy does no harm", async () => {
    ffmpeg.set('[ $n -gt 1 ] || hold')
    const outputs = fresh()
    const id = await ann.submit(mashOf(1), outputs)
    await ffmpeg.begun()
    const frozen = worker
    frozen.child.kill('SIGSTOP')
    worker = await startWorker()
    const state = await ann.finished(id).finally(() => frozen.child.kill('SIGCONT'))
    ffmpeg.set()
    assert.equal((await frozen.stop()).code, 0)
    await assertFrames(state, 5)
    const again = await ann.encode(mashOf(1), outputs)
    assert.equal(again.segments.cached, 1)
    await assertFrames(again, 5)
  })

  test("a killed worker's segment is redone by another", async () => {
    ffmpeg.set('[ $n -ne 2 ] || hold')
    const id = await ann.submit(mashOf(8), fresh())
    const [, held] = await ffmpeg.begun(2)
    await worker.stop('SIGKILL')
    await waitFor(() => !isAlive(held), 'its FFmpeg to end')
    worker = await startWorker()
    await assertFrames(await ann.finished(id), 40)
    assert.equal(ffmpeg.pids().length, 3)
  })

  test('a stopped worker hands its segment back, but one that kills its workers ends the render', async () => {
    const oneTry = { MEDIA_MASHER_ATTEMPTS: '1' }
    ffmpeg.set('hold')
    const id = await ann.submit(mashOf(12), fresh())
    await ffmpeg.begun()
    const first = worker
    assert.equal((await first.stop()).code, 0)
    worker = await startWorker(ffmpeg, oneTry)
    await ffmpeg.begun(2)
    const [handed, taken] = [first, worker].map((each) => jobsOf(each, 'segment', 'job started').at(-1).job)
    assert.deepEqual(taken, handed)
    await worker.stop('SIGKILL')
    ffmpeg.set()
    worker = await startWorker(ffmpeg, oneTry)
    assert.equal((await ann.finished(id)).error?.code, 'worker_lost')
  })

  test('a worker with another FFmpeg takes no part of a render, and redoes it all when it alone is left', async () => {
    const other = riggedFfmpeg({ version: '-other' })
    ffmpeg.set('[ $n -lt 2 ] || hold')
    const id = await ann.submit(mashOf(12), fresh())
    await ffmpeg.begun(2)
    const old = worker
    worker = await startWorker(other)
    assert.equal((await old.stop()).code, 0)
    assert.deepEqual(other.pids(), [])
    const state = await ann.finished(id)
    await assertFrames(state, 60)
    assert.deepEqual([other.pids().length, state.segments], [3, { rendered: 3, cached: 0, copied: 0 }])
  })
})

describe('workers with a bucket', () => {
  let bucket, server, workers

  before(async () => {
    bucket = await startBucket()
    const args = ['--redis', redis.url, '--storage', bucket.url]
    const env = {
      ...quick,
      ...bucket.env,
      ...ffmpeg.env,
      MEDIA_MASHER_REDIS_PREFIX: 'bucket',
      MEDIA_MASHER_LOCK_SECONDS: '12',
    }
    server = await startServer({ args, env })
    workers = await Promise.all(
      [1, 2].map(() => startService(['worker', ...args], { ...env, TMPDIR: scratchFolder() })),
    )
  })
  after(async () => {
    await Promise.all([server, ...workers].map((each) => each.stop()))
    await bucket.stop()
  })

  test('two of them, with no common disk, give the same frames and sound as one process', async (context) => {
    const local = await startServer()
    context.after(() => local.stop())
    const still = join(folder, 'still.png')
    runFfmpeg(['-f', 'lavfi', '-i', 'testsrc=s=32x18', '-frames:v', '1', still])
    const title = {
      start: 3,
      duration: 2,
      content: { src: 'still.png' },
      container: { type: 'text', text: 'Hi', size: 0.5 },
    }
    const mash = mashOf(12)
    mash.tracks.push({ clips: [title] })
    // The first encode waits for the second, so each worker must take one.
    ffmpeg.set('while [ $(wc -l < "$starts") -lt 2 ]; do sleep 0.05; done')
    const [far, near] = await Promise.all(
      [server, local].map(async (each) => {
        for (const file of [videoFile, still]) await each.ready((await each.upload(file)).id)
        return each.encode(mash, [{ outputType: 'video' }, { outputType: 'imagesequence', to: 0.4 }])
      }),
    )
    assert.deepEqual([far.status, far.segments], ['done', near.segments], JSON.stringify(far.error))
    assert.ok(workers.every((worker) => jobsOf(worker, 'segment').length))
    const files = await Promise.all([far, near].map(({ outputs }) => download(outputs[0].url)))
    const [farFrames, nearFrames] = files.map(readFrames)
    assert.equal(farFrames.length, 60)
    assert.ok(farFrames.every(({ data }, index) => Buffer.compare(data, nearFrames[index].data) === 0))
    assert.deepEqual(readSound(files[0]), readSound(files[1]))
    assert.equal(frameNumber(readFrames(await download(far.outputs[1].urls[1]))[0]), 1)
    const part = await fetch(far.outputs[0].url, { headers: { range: 'bytes=-100' } })
    assert.deepEqual(Buffer.from(await part.arrayBuffer()), readFileSync(files[0]).subarray(-100))

    assert.deepEqual(
      ['uploads', 'renders', 'render-cache'].flatMap((name) => filesIn(join(server.data, name))),
      [],
    )
    assert.deepEqual((await server.encode(mash)).segments, {
      rendered: 0,
      cached: far.segments.rendered,
      copied: 0,
    })
    await server.post('remove', { id: far.id })
    assert.deepEqual(
      bucket.keys().filter((key) => key.includes(far.id)),
      [],
    )
  })

  test('they read only the stretch of a source that they show, and keep nothing made from a failed read', async () => {
    const large = join(folder, 'large.mov')
    runFfmpeg([
      '-i',
      videoFile,
      '-an',
      '-vf',
      'scale=768:432:flags=neighbor',
      '-c:v',
      'rawvideo',
      '-pix_fmt',
      'uyvy422',
      large,
    ])
    const media = await server.upload(large)
    await server.ready(media.id)
    const mash = mashOf(0.4, { src: 'large.mov', trim: 12 })
    const isSource = ({ method, path }) => method === 'GET' && /\/raw\b/.test(path)

    // The index is at the end. The picture's first bytes come, and then the bucket fails.
    const { size } = statSync(large)
    const start = ({ range }) => Number(/\d+/.exec(range)?.[0])
    bucket.refuse = (request) =>
      isSource(request) && start(request) > size * 0.51 && start(request) < size * 0.9
    const { error } = await server.encode(mash)
    assert.equal(error?.code, 'storage_failed')
    assert.match(error.message, /^large\.mov could not be read from storage/)

    bucket.refuse = () => false
    bucket.requests.length = 0
    const state = await server.encode(mash)
    assert.deepEqual(readFrames(await download(state.outputs[0].url)).map(frameNumber), [60, 61])
    const read = bucket.requests.filter(isSource).reduce((sum, { bytes }) => sum + bytes, 0)
    assert.ok(read < size / 2, `${read} of ${size} bytes`)
  })
})
