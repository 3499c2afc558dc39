import assert from 'node:assert/strict'
import {
  copyFileSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { projectFolder, scratchFolder } from '../../tests/support/folders.ts'
import { colorDistance, pixelAt, readFrames, readSound, runFfmpeg } from '../../tests/support/media.ts'
import { seeded } from '../../tests/support/random.ts'
import { frameSums, renderIn } from '../../tests/support/render.ts'
import { DiskCache } from './disk-cache.ts'
import { inParallel, usableCores } from './parallel.ts'

const folder = scratchFolder()
runFfmpeg([
  '-f',
  'lavfi',
  '-i',
  'testsrc2=s=96x54:r=10:d=30',
  '-f',
  'lavfi',
  '-i',
  'sine=d=30',
  '-g',
  '15',
  '-pix_fmt',
  'yuv420p',
  join(folder, 'a.mp4'),
])
const clip = (trim, duration) => ({ duration, content: { src: 'a.mp4', trim } })
const film = () => ({
  width: 96,
  height: 54,
  fps: 10,
  tracks: [
    { clips: [clip(0, 2), clip(10, 12), clip(5, 2)] },
    { clips: [{ start: 6, duration: 2, container: { type: 'text', text: 'One', size: 0.4 } }] },
  ],
})
const renderCached = (mash, cache, options = {}) => renderIn(folder, mash, {}, { cache, ...options })

test('only what changed is rendered again', async () => {
  const [cache, mash] = [scratchFolder(), film()]
  const first = await renderCached(mash, cache)
  const total = first.segments.rendered
  assert.deepEqual([total >= 5, first.segments.cached], [true, 0])
  const rendered = async () => (await renderCached(mash, cache)).segments.rendered

  mash.tracks[1].clips[0].container.text = 'Two'
  assert.equal(await rendered(), 1)

  mash.tracks[0].clips[0].duration -= 0.7
  mash.tracks[1].clips[0].start -= 0.7
  assert.equal(await rendered(), 1)

  mash.tracks[0].clips[1].content.gain = 0.5
  assert.equal(await rendered(), 0)

  mash.tracks.unshift({ clips: [{ start: 3, duration: 0.5, content: { color: 'red' } }] })
  assert.equal(await rendered(), 0, 'a layer that is wholly covered is no change')
  assert.equal((await renderIn(folder, mash, { crf: 30 }, { cache })).segments.cached, 0)
})

test('after random edits, the cached render has the frames and sound of a fresh one', async () => {
  const [cache, mash, random] = [scratchFolder(), film(), seeded(7)]
  const [
    { clips },
    {
      clips: [title],
    },
  ] = mash.tracks
  clips[1].duration = 6.5
  const edits = [
    (target) => (target.content.trim = random.between(0, 15)),
    (target) => (target.duration = random.between(1, 6)),
    (target) => (target.content.speed = random.pick([0.5, 2])),
    (target) => (target.effects = [{ type: random.pick(['sepia', 'emboss']) }]),
    (target) =>
      (target.container = {
        x: [
          { time: 0, value: 0.5 },
          { time: 2, value: random.between(0.4, 0.6) },
        ],
      }),
    (target) => (target.content.fadeIn = random.between(0, 1)),
    () => (clips[1].transition = { type: random.pick(['crossfade', 'wipe']), duration: 0.4 }),
    () => clips.push(clip(random.between(0, 20), 0.3), clip(random.between(0, 20), 0.2)),
    () => (title.start = random.between(0, 5)),
    () => (mash.color = random.pick(['red', 'blue'])),
  ]
  await renderCached(mash, cache)
  let reused = 0
  for (let round = 0; round < 5; round++) {
    for (let step = 0; step < 2; step++)
      edits.splice(random.whole(0, edits.length - 1), 1)[0](clips[random.whole(0, 2)])
    const [cached, fresh] = await Promise.all([renderCached(mash, cache), renderIn(folder, mash)])
    reused += cached.segments.cached
    assert.deepEqual(frameSums(cached.file), frameSums(fresh.file), JSON.stringify(mash))
    assert.deepEqual(readSound(cached.file), readSound(fresh.file))
  }
  assert.ok(reused >= 5)
})

test('a source or a font replaced under its name is noticed', async () => {
  const cache = scratchFolder()
  const font = (name) =>
    join(projectFolder, `node_modules/@fontsource/inter/files/inter-latin-${name}-normal.woff2`)
  const paint = (color) =>
    runFfmpeg([
      '-f',
      'lavfi',
      '-i',
      `color=${color}:s=16x16,format=rgb24`,
      '-frames:v',
      '1',
      join(folder, 'still.bmp'),
    ])
  const mash = {
    width: 96,
    height: 54,
    media: [{ id: 'mine', source: 'text', resources: [{ request: { endpoint: 'font.woff2' } }] }],
    tracks: [
      {
        clips: [
          { duration: 1, content: { src: 'still.bmp' } },
          { duration: 1, container: { type: 'text', text: 'Aa', font: 'mine', size: 0.6 } },
        ],
      },
    ],
  }
  paint('red')
  copyFileSync(font(100), join(folder, 'font.woff2'))
  const { mtime } = statSync(join(folder, 'still.bmp'))
  const before = readFrames((await renderCached(mash, cache)).file)
  paint('blue')
  utimesSync(join(folder, 'still.bmp'), mtime, mtime)
  copyFileSync(font(900), join(folder, 'font.woff2'))
  const after = readFrames((await renderCached(mash, cache)).file)
  assert.ok(colorDistance(pixelAt(after[0], 0.5, 0.5), [0, 0, 255]) <= 3)
  const ink = ({ data }) => data.reduce((sum, value) => sum + value)
  assert.ok(ink(after[40]) > 2 * ink(before[40]))
})

test('two renders share a cache at once, a part cut short is made again, and progress only rises', async () => {
  const [cache, told] = [scratchFolder(), []]
  const [one, two] = await Promise.all([
    renderCached(film(), cache, { onProgress: ({ progress }) => told.push(progress) }),
    renderCached(film(), cache),
  ])
  assert.deepEqual(readFileSync(one.file), readFileSync(two.file))
  assert.ok(
    told.length > 4 && told.at(-1) === 1 && told.every((share, at) => !at || share > told[at - 1]),
    `${told}`,
  )

  const part = readdirSync(join(cache, 'parts')).find((name) => /^segment.*part$/.test(name))
  truncateSync(join(cache, 'parts', part), 100)
  const again = await renderCached(film(), cache)
  assert.equal(again.segments.rendered, 1)
  assert.deepEqual(readFileSync(again.file), readFileSync(one.file))
  assert.deepEqual(readdirSync(join(cache, 'work')), [])
})

test('the cache drops what was used longest ago to stay in its bounds', async () => {
  const [work, cache] = [scratchFolder(), new DiskCache(scratchFolder(), { maxBytes: 250 })]
  const put = (key, bytes, age) => {
    writeFileSync(join(work, key), Buffer.alloc(bytes))
    utimesSync(join(work, key), new Date(Date.now() - age), new Date(Date.now() - age))
    return cache.put(key, join(work, key))
  }
  await put('a', 100, 9000)
  await put('b', 100, 6000)
  assert.equal(await cache.get('a', join(work, 'held')), true)
  await put('c', 100, 3000)
  await put('huge', 300, 0)
  assert.deepEqual(await Promise.all(['a', 'b', 'c', 'huge'].map((key) => cache.has(key))), [
    true,
    false,
    true,
    false,
  ])
  assert.equal(await cache.get('b', join(work, 'gone')), false)
})

test("a container's share of time limits the cores", () => {
  const cores = (files) => usableCores((file) => files[file.split('/').at(-1)] ?? '', 16)
  assert.deepEqual(
    [
      {},
      { 'cpu.max': 'max 100000\n' },
      { 'cpu.max': '250000 100000\n' },
      { 'cpu.cfs_quota_us': '200000\n', 'cpu.cfs_period_us': '100000\n' },
      { 'cpu.cfs_quota_us': '-1\n', 'cpu.cfs_period_us': '100000\n' },
    ].map(cores),
    [16, 16, 3, 2, 16],
  )
})

test('the first failure stops parallel work, and is thrown once the rest has ended', async () => {
  const log = []
  const work = async (item, signal) => {
    if (item === 'bad') throw new Error('first')
    await new Promise((resolve) => signal.addEventListener('abort', resolve))
    log.push(item)
    throw new Error('second')
  }
  await assert.rejects(inParallel(['slow', 'bad', 'never'], 2, undefined, work), /first/)
  assert.deepEqual(log, ['slow'])
})
