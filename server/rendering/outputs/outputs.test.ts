import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { scratchFolder } from '../../../tests/support/folders.ts'
import {
  clickTimes,
  colorDistance,
  frameNumber,
  levelOf,
  makeNumberedVideo,
  pixelAt,
  probeFile,
  readFrames,
  readSound,
} from '../../../tests/support/media.ts'
import { renderIn } from '../../../tests/support/render.ts'
import { render } from '../render.ts'

const folder = scratchFolder()
makeNumberedVideo(join(folder, 'bars.mp4'), { rate: '10', seconds: 3, clicks: [0.5, 1.5] })
const green = [0, 136, 0]
const mash = {
  width: 192,
  height: 108,
  fps: 10,
  tracks: [
    {
      clips: [
        { duration: 1, content: { src: 'bars.mp4' } },
        { duration: 1, content: { src: 'bars.mp4', trim: 1 } },
      ],
    },
    {
      clips: [
        {
          duration: 2,
          content: { color: '#008800' },
          container: { x: 0.25, y: 0.15, width: 0.5, height: 0.3 },
        },
      ],
    },
  ],
}
const upTo = (count, first = 0) => Array.from({ length: count }, (_, at) => first + at)

function assertPicture(frame, tolerance = 3) {
  assert.ok(colorDistance(pixelAt(frame, 0.25, 0.15), green) <= tolerance, `${pixelAt(frame, 0.25, 0.15)}`)
  for (const [x, y] of [
    [0.55, 0.15],
    [0.3, 0.4],
  ])
    assert.ok(colorDistance(pixelAt(frame, x, y), green) > 100)
}

function assertClicks(file, expected) {
  const found = clickTimes(readSound(file))
  assert.equal(found.length, expected.length)
  found.forEach((time, at) => assert.ok(Math.abs(time - expected[at]) < 0.003, `${file}: ${found}`))
}

test('one request makes every kind of output', async () => {
  const names = [
    'v.mp4',
    'v.mov',
    'v.webm',
    'v.gif',
    'a.mp3',
    'a.wav',
    'a.m4a',
    'i.png',
    'i.JPEG',
    'new/s-%03d.png',
  ]
  const outputs = [
    ...names.map((name) => ({ file: join(folder, name), time: name.startsWith('i') ? 1.25 : undefined })),
    { file: join(folder, 'w.png'), outputType: 'waveform' as const },
  ]
  const result = await render(mash, { directory: folder, cache: false, outputs })
  assert.deepEqual(result.outputs.map(({ outputType }) => outputType[0]).join(''), 'vvvvaaaiiiw')

  for (const [name, codecs] of [
    ['v.mp4', 'h264,aac'],
    ['v.mov', 'h264,aac'],
    ['v.webm', 'vp9,opus'],
  ]) {
    const file = join(folder, name)
    const [video, audio] = probeFile(file).streams
    assert.deepEqual(
      [
        `${video.codec_name},${audio.codec_name}`,
        video.pix_fmt,
        video.color_range,
        video.color_space,
        video.color_primaries,
        video.color_transfer,
        audio.sample_rate,
        audio.channels,
      ],
      [codecs, 'yuv420p', 'tv', 'bt709', 'bt709', 'bt709', '48000', 2],
    )
    const frames = readFrames(file)
    assert.deepEqual(frames.map(frameNumber), upTo(20))
    assertPicture(frames[12])
    assertClicks(file, [0.5, 1.5])
  }
  const mp4 = readFileSync(join(folder, 'v.mp4'))
  assert.ok(mp4.indexOf('moov') < mp4.indexOf('mdat'), 'the index comes first')

  const gif = readFrames(join(folder, 'v.gif'))
  assert.deepEqual(gif.map(frameNumber), upTo(20))
  assertPicture(gif[12])
  assert.equal(probeFile(join(folder, 'v.gif')).format.duration, '2.000000')

  for (const name of ['a.mp3', 'a.wav', 'a.m4a']) assertClicks(join(folder, name), [0.5, 1.5])
  assert.equal(readSound(join(folder, 'a.wav')).length, 96_000)

  for (const name of ['i.png', 'i.JPEG']) {
    const [frame] = readFrames(join(folder, name))
    assert.equal(frameNumber(frame), 12)
    assertPicture(frame)
  }
  assert.deepEqual(
    result.outputs[9].files,
    upTo(20, 1).map((number) => join(folder, `new/s-${String(number).padStart(3, '0')}.png`)),
  )
  assert.deepEqual(readFrames(join(folder, 'new/s-%03d.png')).map(frameNumber), upTo(20))

  const [wave] = readFrames(join(folder, 'w.png'))
  const tall = upTo(192).filter((x) => pixelAt(wave, (x + 0.5) / 192, 0.3)[2] > 100)
  assert.deepEqual([...new Set(tall.map((x) => Math.round(x / 48)))], [1, 3])
})

test('another size, rate and range keep the layout and the timing', async () => {
  const { file } = await renderIn(folder, mash, { width: 384, fps: 20, from: 1.2, to: 1.8 })
  const frames = readFrames(file)
  assert.deepEqual([frames[0].width, frames[0].height], [384, 216])
  assert.deepEqual(frames.map(frameNumber), [12, 12, 13, 13, 14, 14, 15, 15, 16, 16, 17, 17])
  assertPicture(frames[0])
  assertClicks(file, [0.3])
})

test("the mash's in and out points are the default range", async () => {
  const marked = { ...mash, range: { from: 0.5, to: 0.8 } }
  assert.deepEqual(readFrames((await renderIn(folder, marked)).file).map(frameNumber), [5, 6, 7])
  assert.equal((await renderIn(folder, marked, { file: '.wav', from: 0 })).outputs[0].duration, 2)
})

test('odd sizes are exact in images and GIFs, and made even in video, with a warning', async () => {
  for (const [ending, size] of [
    ['.png', [161, 121]],
    ['.gif', [161, 121]],
    ['.mp4', [162, 122]],
  ] as const) {
    const { file, warnings } = await renderIn(
      folder,
      { ...mash, width: 161, height: 121 },
      { file: ending, to: 0.2 },
    )
    const [frame] = readFrames(file)
    assert.deepEqual([frame.width, frame.height], size)
    assert.equal(warnings.length, ending === '.mp4' ? 1 : 0)
    assertPicture(frame)
  }
})

test('a background keeps its colour, and a silent mash has silence', async () => {
  const { file } = await renderIn(folder, {
    width: 64,
    height: 36,
    color: '#008800',
    tracks: [{ clips: [{ start: 0.2, duration: 0.1 }] }],
  })
  const frames = readFrames(file)
  assert.equal(frames.length, 9)
  assert.ok(colorDistance(pixelAt(frames[0], 0.5, 0.5), green) <= 3)
  assert.ok(colorDistance(pixelAt(frames[8], 0.5, 0.5), [255, 255, 255]) <= 3)
  assert.equal(levelOf(readSound(file)), -Infinity)
})

test('captions are burnt in unless left out', async () => {
  const captioned = {
    width: 192,
    height: 108,
    tracks: [{ captions: { container: { size: 0.2 } }, clips: [{ container: { text: 'Hello' } }] }],
  }
  const brightest = async (captions) =>
    Math.max(...readFrames((await renderIn(folder, captioned, { file: '.png', captions })).file)[0].data)
  assert.deepEqual([(await brightest(undefined)) > 200, await brightest(false)], [true, 0])
})

test('an output that cannot be made is refused, and none of the others appears', async () => {
  const empty = scratchFolder()
  const refusals = [
    [{ file: 'x.avi' }, /must end in one of \.mp4/],
    [
      { file: 'x.mp3', outputType: 'image' },
      /outputs\[1\]\.format: found "mp3", but image output is one of png, jpg/,
    ],
    [{ file: 'x.png', outputType: 'imagesequence' }, /needs %d or %04d/],
    [{ file: 'x.png', time: 9 }, /outputs\[1\]\.time: 9 s is past the end of the mash, which lasts 2 s/],
    [{ file: 'x.mp4', from: 2 }, /outputs\[1\]\.from: 2 s is past the end/],
    [{ file: 'x.mp4', from: 1, to: 1 }, /outputs\[1\]\.to: it must be later/],
    [{ file: 'x.mp4', preset: 'warp' }, /outputs\[1\]\.preset: .* one of ultrafast/],
    [{ file: 'x.mp4', height: 8000 }, /outputs\[1\]\.width is 14222, past the "side" limit/],
    [{ file: 'no/x.mp4' }, /its folder is missing/],
    [{ file: join('..', folder.split(/[\\/]/).at(-1), 'bars.mp4') }, /the mash uses it as a source/],
  ] as const
  for (const [output, message] of refusals) {
    const outputs = [{ file: join(empty, 'good.wav') }, { ...output, file: join(empty, output.file) }]
    await assert.rejects(render(mash, { directory: folder, cache: false, outputs }), {
      name: 'InputError',
      message,
    })
  }
  await assert.rejects(renderIn(empty, {}), /the mash has no clips/)
  assert.deepEqual(readdirSync(empty), [])
})
