import assert from 'node:assert/strict'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { before, test } from 'node:test'
import sharp from 'sharp'
import { clickTimes, colorDistance, frameNumber, readSound } from '../../tests/support/media.ts'
import { makePreviews, makeProxy, proxyReason } from './ingest.ts'
import { frameTimes, packetIndex } from './packets.ts'
import { readStill } from './still.ts'
import {
  at,
  bars,
  cornersOf,
  makeFiles,
  probe,
  quadrantColors,
  quadrants,
  withMatrix,
} from './testing/files.ts'

const click = (layout = 'stereo') => `aevalsrc='0.8*between(t,1.5,1.501)':c=${layout}:s=48000:d=2`
const short = `${quadrants()},format=yuv420p`
const kinds: Record<string, [string, string, string?]> = {
  // Frame 20 stays for a second and a half.
  'gaps.mp4': [
    `${bars('20')},setpts='PTS+1.5*gt(N,20)/TB'[out0];${click()}[out1]`,
    '-g 10 -sc_threshold 0 -bf 0 -b:a 256k',
  ],
  'late.ts': [
    `${bars('30000/1001')},setpts=PTS+9[out0];${click()}[out1]`,
    '-c:v libx264 -c:a s302m -strict -2',
    'container',
  ],
  'hevc.mp4': [
    `${quadrants()},setpts='PTS+30*gt(N,2)',format=yuv420p`,
    '-c:v libx265 -x265-params log-level=none',
    'codec',
  ],
  'alpha.mov': [
    `${quadrants('63x47', 0.2, 'if(X,255,128)')}[out0];${click()}[out1]`,
    '-c:v png -c:a pcm_s16le',
    'codec',
  ],
  'ten-bit.mp4': [short, '-pix_fmt yuv420p10le', 'codec'],
  'hlg.webm': [short, '-color_trc arib-std-b67 -deadline realtime', 'color'],
  'interlaced.mp4': [`${short},setfield=tff`, '-flags +ildct', 'interlaced'],
  'huge.mp4': ['color=s=3000x1400:d=0.04', '-preset ultrafast', 'heavy'],
  'dolby.mp4': [click(), '-c:a ac3', 'codec'],
  'seven.wav': [click('7.1'), '', 'channels'],
  'sound.mp3': [click(), ''],
  'still.tiff': [quadrants('640x480', 0.04), '-pix_fmt rgb24', 'codec'],
  'still.png': [quadrants('640x480', 0.04), ''],
}
const files = {}

before(async () => {
  makeFiles(kinds)
  for (const name of Object.keys(kinds)) files[name] = await probe(at(name))
})

async function numbersOn({ path, decoded: { width, height, count = 1 } }) {
  const tiles = Array.from({ length: count }, (_, tile) =>
    sharp(path)
      .extract({ left: tile * width, top: 0, width, height })
      .removeAlpha()
      .raw()
      .toBuffer(),
  )
  return (await Promise.all(tiles)).map((data) => frameNumber({ width, height, data }))
}

test('a proxy is wanted only where a browser would be wrong or slow', () => {
  for (const [name, [, , reason]] of Object.entries(kinds))
    assert.equal(proxyReason(files[name]), reason, name)
})

test('a video gets a thumbnail, a filmstrip and a waveform', async () => {
  const [thumbnail, filmstrip, waveform] = await makePreviews(files['gaps.mp4'], at('video'))
  assert.deepEqual(await numbersOn(thumbnail), [10], 'the black first frame is passed over')
  assert.deepEqual(filmstrip.decoded, { width: 96, height: 32, count: 11, interval: 0.5 })
  assert.deepEqual(await numbersOn(filmstrip), [0, 10, 20, 20, 20, 20, 30, 40, 50, 60, 70])
  const peaks = [...readFileSync(waveform.path)]
  assert.deepEqual([waveform.decoded, peaks.length], [{ rate: 100 }, 550])
  assert.deepEqual(
    peaks.flatMap((peak, bucket) => (peak > 150 ? bucket : [])),
    [150],
  )
})

test('a long video gets its filmstrip from key frames', async () => {
  const file = files['gaps.mp4']
  const [, filmstrip] = await makePreviews(
    {
      ...file,
      audio: undefined,
      facts: { ...file.facts, hasAudio: false },
      video: { ...file.video, frames: 1e9 },
    },
    at('long'),
  )
  assert.deepEqual(await numbersOn(filmstrip), [0, 10, 20, 20, 20, 20, 30, 40, 50, 60, 70])
})

test('a picture that starts late, or has one frame, still has previews', async () => {
  const [, filmstrip] = await makePreviews(files['late.ts'], at('late'))
  assert.deepEqual((await numbersOn(filmstrip)).slice(0, 3), [0, 5, 19])
  assert.deepEqual(
    (await makePreviews(files['huge.mp4'], at('huge'))).map(({ decoded }) => decoded.width),
    [320, 154],
  )
})

test('images and sounds get what they can have', async () => {
  const summary = async (name: string) =>
    (await makePreviews(files[name], at(`${name}-previews`))).map(({ type, decoded }) => [type, decoded])
  assert.deepEqual(await summary('still.png'), [['thumbnail', { width: 320, height: 240 }]])
  assert.deepEqual(await summary('sound.mp3'), [['waveform', { rate: 100 }]])
})

test('a proxy has the frame times and the sound of its source, from 0', async () => {
  for (const name of ['late.ts', 'hevc.mp4', 'alpha.mov']) {
    const shares = []
    const { path } = await makeProxy(files[name], at('proxies'), {
      onProgress: (share) => shares.push(share),
    })
    const proxy = await probe(path)
    assert.equal(proxyReason(proxy), undefined)
    const [wanted, found] = [frameTimes(await packetIndex(files[name])), frameTimes(await packetIndex(proxy))]
    assert.equal(found.length, wanted.length)
    wanted.forEach((time, frame) =>
      assert.ok(Math.abs(found[frame] - (frame && time)) < 2e-5, `${name}: ${found[frame]} for ${time}`),
    )
    assert.ok(
      Math.abs(proxy.facts.duration - files[name].facts.duration) < 0.05,
      `${name} lasts ${proxy.facts.duration}`,
    )
    if (proxy.audio) assert.ok(Math.abs(clickTimes(readSound(path))[0] - 1.5) < 0.001)
    assert.ok(shares.at(-1) > 0.5)
  }
})

test('a proxy is upright, and keeps colours and alpha', async () => {
  const turned = await probe(withMatrix(at('hevc.mp4'), 'turned.mp4', [0, 1, -1, 0]))
  const cases = [
    [turned, 'mp4', { width: 48, height: 64 }, [2, 0, 3, 1].map((corner) => quadrantColors[corner])],
    [
      files['alpha.mov'],
      'webm',
      { width: 64, height: 48 },
      quadrantColors.map((color, corner) => [...color, corner % 2 ? 255 : 128]),
    ],
    [files['still.tiff'], 'webp', { width: 640, height: 480 }, quadrantColors],
  ]
  for (const [file, extension, size, colors] of cases) {
    const { path, source, decoded } = await makeProxy(file, at('proxies'))
    assert.deepEqual([source, decoded], [extension, { ...size, reason: 'codec' }])
    const corners = cornersOf(await readStill(await probe(path), { size }), size)
    colors.forEach((color, corner) =>
      assert.ok(colorDistance(color, corners[corner]) <= 6, `${file.name}: ${corners[corner]}`),
    )
  }
  assert.equal((await makeProxy(files['seven.wav'], at('proxies'))).mimeType, 'audio/mp4')
})

test('a proxy that is given up leaves no file', async () => {
  const stop = new AbortController()
  const making = makeProxy(files['late.ts'], at('stopped'), {
    signal: stop.signal,
    onProgress: () => stop.abort(new Error('Cancelled')),
  })
  await assert.rejects(making, /Cancelled/)
  assert.ok(existsSync(at('stopped')))
  assert.deepEqual(readdirSync(at('stopped')), [])
})
