import assert from 'node:assert/strict'
import { join } from 'node:path'
import { test } from 'node:test'
import { scratchFolder } from '../../tests/support/folders.ts'
import {
  clickTimes,
  frameNumber,
  makeNumberedVideo,
  probeFile,
  readFrames,
  readSound,
  runFfmpeg,
} from '../../tests/support/media.ts'
import { seeded } from '../../tests/support/random.ts'
import { renderIn, sourceFrameAt } from '../../tests/support/render.ts'

const folder = scratchFolder()
const seconds = 6
const clicks = Array.from({ length: 23 }, (_, at) => 0.13 + at * 0.25)
const sources = [24, 25, 30000 / 1001, 60].map((rate, at) => {
  const file = makeNumberedVideo(join(folder, `${at}.mp4`), {
    rate: at === 2 ? '30000/1001' : String(rate),
    seconds,
    clicks,
  })
  return { src: file, rate, frames: Math.ceil(seconds * rate) }
})
const size = { width: 192, height: 108 }
const numbersIn = (file) => readFrames(file).map(frameNumber)

for (const [fps, exact] of [
  [30, 30],
  [25, 25],
  [29.97, 30000 / 1001],
  [60, 60],
  [23.976, 24000 / 1001],
]) {
  test(`arbitrary cuts at ${fps} fps have no wrong frame, and clicks land within 3 ms`, async () => {
    const random = seeded(Math.round(fps * 1000))
    const [clips, numbers, heard] = [[], [], []]
    let start = 0
    for (let at = 0; at < 12; at++) {
      const { src, rate, frames } = sources[at % 4]
      const [trim, duration] = [
        random.between(0, 4),
        random.chance(0.3) ? random.between(0.02, 0.12) : random.between(0.3, 1.4),
      ]
      const speed = at > 7 ? random.pick([0.4, 1.5, 3]) : 1
      clips.push({ duration, content: { src, trim, speed, muted: speed !== 1 } })
      const [first, end] = [Math.round(start * exact), Math.round((start + duration) * exact)]
      for (let into = 0; into < end - first; into++)
        numbers.push(sourceFrameAt(trim + (into / exact) * speed, rate, frames))
      const length = (end - first) / exact
      // A click on the very edge of a cut may be heard or not.
      for (const into of speed === 1 ? clicks.map((click) => click - trim) : [])
        if (into > -0.003 && into < length)
          heard.push({ time: first / exact + into, certain: into > 0.025 && into < length - 0.002 })
      start += duration
    }
    const { file } = await renderIn(folder, { ...size, fps, tracks: [{ clips }] })
    assert.deepEqual(numbersIn(file), numbers)

    const found = clickTimes(readSound(file))
    const near = (a, b) => Math.abs(a - b) < 0.003
    assert.ok(found.length > 8)
    assert.deepEqual(
      heard.filter(({ time, certain }) => certain && !found.some((other) => near(time, other))),
      [],
    )
    assert.deepEqual(
      found.filter((other) => !heard.some(({ time }) => near(time, other))),
      [],
    )

    const { packets, streams } = probeFile(file, '-select_streams', 'v', '-show_entries', 'packet=pts_time')
    const times = packets.map(({ pts_time }) => Number(pts_time)).sort((a, b) => a - b)
    assert.deepEqual(
      times.filter((time, frame) => Math.abs(time - frame / exact) > 1e-5),
      [],
    )
    assert.equal(streams[0].avg_frame_rate, streams[0].r_frame_rate)
  })
}

test('the last frame holds past the end, and a loop starts over', async () => {
  const { src } = sources[1]
  const clips = [
    { duration: 0.4, content: { src, trim: 5.88 } },
    { duration: 0.2, content: { src, trim: 20 } },
    { duration: 0.2, content: { src, trim: 5.92, loop: true } },
  ]
  const { file } = await renderIn(folder, { ...size, fps: 25, tracks: [{ clips }] })
  assert.deepEqual(numbersIn(file), [147, 148, ...Array(13).fill(149), 148, 149, 0, 1, 2])
})

test('a frame shows all through a gap in a variable rate', async () => {
  const gappy = join(folder, 'gappy.mp4')
  runFfmpeg([
    '-i',
    sources[1].src,
    '-an',
    '-vf',
    "select='lt(n,3)+eq(n,50)+gt(n,147)'",
    '-vsync',
    'passthrough',
    '-bf',
    '0',
    gappy,
  ])
  const { file } = await renderIn(folder, {
    ...size,
    fps: 2,
    tracks: [
      {
        clips: [
          { duration: 1.5, content: { src: gappy, trim: 1 } },
          { duration: 1.5, content: { src: gappy, trim: 5 } },
        ],
      },
    ],
  })
  assert.deepEqual(numbersIn(file), [2, 2, 50, 50, 50, 149])
})

test('a long clip is whole across its segments, at another rate and in a range', async () => {
  const mash = {
    ...size,
    fps: 30,
    tracks: [{ clips: [{ duration: 14, content: { src: sources[3].src, speed: 0.4 } }] }],
  }
  const { file, segments } = await renderIn(folder, mash, { fps: 25, from: 1, to: 13 })
  assert.ok(segments.rendered >= 3)
  assert.deepEqual(
    numbersIn(file),
    Array.from({ length: 300 }, (_, at) => sourceFrameAt((1 + at / 25) * 0.4, 60, 360)),
  )
})

test('segments of a single frame join in order', async () => {
  const clips = [0, 1, 2, 3].map((trim) => ({ duration: 1, content: { src: sources[1].src, trim } }))
  const { file, segments } = await renderIn(folder, { ...size, fps: 1, tracks: [{ clips }] })
  assert.deepEqual([segments.rendered, numbersIn(file)], [4, [0, 25, 50, 75]])
})

test('a video that travels across the frame shows the right frame in the right place', async () => {
  const y = [
    { time: 0, value: 0.125 },
    { time: 1.08, value: 0.875 },
  ]
  const content = { src: sources[1].src, trim: 1, fit: 'stretch' }
  const clips = [{ duration: 1.12, content, container: { y, height: 0.25 } }]
  const mash = { width: 192, height: 144, fps: 25, color: '#808080', tracks: [{ clips }] }
  const seen = readFrames((await renderIn(folder, mash, { crf: 5 })).file).map(({ width, data }) => {
    const rows = Array.from({ length: 144 }, (_, row) => data.subarray(row * width * 3))
    const top = rows.findIndex((row) => Math.abs(row[(width - 8) * 3] - 128) > 64)
    return [top, frameNumber({ width, height: 36, data: rows[top] })]
  })
  assert.deepEqual(
    seen,
    Array.from({ length: 28 }, (_, at) => [4 * at, 25 + at]),
  )
})

test('segments begin on key frames where those are far apart, so little is decoded twice', async () => {
  const rendered = async (gop) => {
    const source = { rate: '5', seconds: 48, gop, args: ['-sc_threshold', '0'] }
    const src = makeNumberedVideo(join(folder, `sparse-${gop}.mp4`), source)
    const { file, segments } = await renderIn(folder, {
      ...size,
      fps: 5,
      tracks: [{ clips: [{ content: { src } }] }],
    })
    assert.deepEqual(numbersIn(file), [...Array(240).keys()])
    return segments.rendered
  }
  // With no key frame but the first, they begin at 0, 4, 8, 16 and 32 s.
  assert.equal(await rendered(1000), 5)
  // With one each 8 s, they begin on those, and at 4 and 44 s, which keeps a trim at either end cheap.
  assert.equal(await rendered(40), 8)
})

test('a segment with a transition begins on a key frame of the clip that leaves, and loses no frame', async () => {
  const source = { rate: '10', seconds: 12, gop: 20, args: ['-sc_threshold', '0'] }
  const src = makeNumberedVideo(join(folder, 'keyed.mp4'), source)
  const transition = { type: 'crossfade', duration: 0.5 }
  const clips = [
    { duration: 3.5, content: { src } },
    { duration: 3.5, content: { src, trim: 4.7 }, transition },
    { duration: 2, content: { src, trim: 9 }, transition },
  ]
  const { file } = await renderIn(folder, { ...size, fps: 10, tracks: [{ clips }] })
  const numbers = numbersIn(file)
  const run = (from, to) => Array.from({ length: to - from }, (_, at) => from + at)
  assert.deepEqual(
    [numbers.slice(0, 30), numbers.slice(35, 60), numbers.slice(65)],
    [run(0, 30), run(52, 77), run(95, 110)],
  )
  const { packets } = probeFile(file, '-select_streams', 'v', '-show_entries', 'packet=pts_time,flags')
  const keys = packets
    .filter(({ flags }) => flags.includes('K'))
    .map(({ pts_time }) => Math.round(pts_time * 10))
  assert.deepEqual([keys.includes(20), keys.includes(43)], [true, true], `${keys}`)
})
