import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { parseColor, toHex, toYuv } from './color.ts'
import { defaultLimits } from './limits.ts'
import { frameCount, retarget, settleMash } from './settle.ts'
import { clipFrames, frameAt, rateOf, toSeconds } from './time.ts'
import { validateMash } from './validate.ts'

const withClips = (...clips) => ({ tracks: [{ clips }] })
const video = { type: 'video', width: 16, height: 9, duration: 10, hasAudio: true } as const
const settle = (mash) => settleMash(validateMash(mash), () => video)
const timing = (mash) => settle(mash).tracks[0].clips.map(({ start, duration }) => [start, duration])

test('an empty object is a whole mash', () => {
  const { id, tracks, ...rest } = settle({})
  assert.match(id, /^\w{16}$/)
  assert.deepEqual(
    tracks.map(({ clips }) => clips),
    [[]],
  )
  assert.deepEqual(rest, {
    version: 1,
    label: '',
    type: 'video',
    source: 'mash',
    width: 1920,
    height: 1080,
    fps: 30,
    color: '#000000',
    media: [],
  })
})

test('unknown fields survive at every level', () => {
  const clip = {
    id: 'c',
    start: 0,
    duration: 1,
    mine: [1],
    content: { mine: 2 },
    effects: [{ type: 'sepia', mine: 3 }],
  }
  const mash = { mine: { a: null }, tracks: [{ id: 't', mine: 4, clips: [clip] }] }
  const settled = settle(structuredClone(mash))
  assert.deepEqual([settled.mine, settled.tracks], [mash.mine, mash.tracks])
})

test('a mash stored in format 1 opens whole', () => {
  const stored = readFileSync(new URL('fixtures/version-1.json', import.meta.url), 'utf8')
  const mash = settle(JSON.parse(stored))
  assert.deepEqual(mash, JSON.parse(stored))
  assert.equal(frameCount(mash), 150)
})

test('timing defaults follow the previous clip, the transition and the source', () => {
  const clips = [
    {},
    { content: { src: 'a', trim: 2, speed: 2 } },
    { duration: 2, transition: { duration: 0.5 } },
  ]
  assert.deepEqual(timing(withClips(...clips)), [
    [0, 3],
    [3, 4],
    [6.5, 2],
  ])
  assert.deepEqual(timing(withClips({ start: 5, duration: 1 }, { start: 1, duration: 1 })), [
    [1, 1],
    [5, 1],
  ])
})

test('repeated ids are made unique', () => {
  const [first, second] = settle(withClips({ id: 'a' }, { id: 'a' })).tracks[0].clips
  assert.equal(first.id, 'a')
  assert.notEqual(second.id, 'a')
})

test('overlaps are judged in frames', () => {
  assert.equal(frameCount(settle(withClips({ duration: 1.01 }, { start: 1, duration: 1 }))), 60)
  assert.throws(
    () => settle(withClips({ duration: 1.02 }, { start: 1 })),
    /tracks\[0\]\.clips\[1\]: it overlaps/,
  )
})

const deep = (depth) => (depth ? { deeper: deep(depth - 1) } : {})
const refusals = [
  [[], /^The mash: found \[\], but expected an object/],
  [null, /^The mash: found null/],
  [{ version: 2, width: 'new' }, /format version 2/],
  [{ width: 1.5 }, /^width: found 1.5, but expected a whole number/],
  [{ fps: '30' }, /^fps: found "30", but expected a number/],
  [{ tracks: {} }, /^tracks: .* a list/],
  [{ tracks: [[]] }, /^tracks\[0\]: .* an object/],
  [{ media: [{}] }, /^media\[0\]\.id: found nothing/],
  [{ color: 'reed' }, /^color: found "reed", but expected a colour: .*#rrggbb.* red/],
  [{ color: 'constructor' }, /^color: /],
  [withClips({ duration: -1 }), /^tracks\[0\]\.clips\[0\]\.duration: found -1/],
  [withClips({ start: NaN }), /clips\[0\]\.start: found NaN/],
  [withClips({ content: { fit: 'fill' } }), /content\.fit: .* one of contain, cover, stretch/],
  [withClips({ content: { crop: { left: 0.5, right: 0.5 } } }), /content\.crop: .* less than 1/],
  [
    withClips({ effects: [{ type: 'glow' }] }),
    /effects\[0\]\.type: found "glow", .* one of blur, chromakey, adjust/,
  ],
  [withClips({ effects: [{ type: 'blur', radius: -1 }] }), /effects\[0\]\.radius: .* from 0 to 1/],
  [withClips({ effects: [{ type: 'chromakey', color: 'x' }] }), /effects\[0\]\.color: .* a colour/],
  [withClips({ transition: { type: 'spin' } }), /transition\.type: .* crossfade, dip, wipe, slide, zoom/],
  [
    withClips({ container: { x: [{ time: 0, value: 1, easing: 'bounce' }] } }),
    /container\.x\[0\]\.easing: .* linear, hold, ease-in/,
  ],
  [withClips({ content: { color: [{ time: 0, value: '#12' }] } }), /content\.color\[0\]\.value: .* a colour/],
  [withClips({ container: { opacity: [] } }), /opacity: .* at least one keyframe/],
  [withClips({ container: { type: 'shape', path: 'M0 0 L5 5 X' } }), /container\.path: .* SVG path data/],
  [withClips({ container: { type: 'shape', path: 'M0 0 H5' } }), /container\.path: .* encloses an area/],
  [withClips({ container: { type: 'shape' } }), /clips\[0\]\.container: a shape needs a path/],
  [withClips({ container: { type: 'image' } }), /clips\[0\]\.container: an image mask needs/],
  [withClips({ content: { src: 'a', trim: 11 } }), /content\.trim: 11 s is past the end/],
  [
    withClips({ duration: 2 }, { start: 0.5, transition: { duration: 1 } }),
    /clips\[1\]: .* its transition lasts 1 s/,
  ],
  [
    withClips({ duration: 2 }, { duration: 0.5, transition: { duration: 1 } }),
    /clips\[1\]: its transition is longer/,
  ],
  [
    withClips({ duration: 0.5 }, { transition: { duration: 1 } }),
    /clips\[1\]\.transition\.duration: it is longer/,
  ],
  [
    withClips({}, { duration: 1.5, transition: {} }, { transition: {} }),
    /clips\[2\]: its transition overlaps/,
  ],
  [{ width: 8193 }, /"side" limit of 8192/],
  [{ fps: 121 }, /"fps" limit of 120/],
  [{ tracks: Array(201).fill({}) }, /"tracks" limit of 200/],
  [withClips(...Array(20_001).fill({})), /"clips" limit of 20000/],
  [withClips({ duration: 43_201 }), /"seconds" limit of 43200/],
  [deep(32), /"mashDepth" limit of 32/],
] as const

test('what is wrong is refused, with its place and the valid choices', () => {
  for (const [mash, message] of refusals) assert.throws(() => settle(mash), { name: 'InputError', message })
})

test('limits are settings, and what is at one passes', () => {
  assert.equal(validateMash({ width: 9000 }, { ...defaultLimits, side: 9000 }).width, 9000)
  assert.deepEqual(validateMash(deep(31)), deep(31))
})

test('the three NTSC rates are exact', () => {
  assert.deepEqual(
    [23.976, 29.97, 59.94, 25, 12.5].map((fps) => Object.values(rateOf(fps))),
    [
      [24000, 1001],
      [30000, 1001],
      [60000, 1001],
      [25, 1],
      [12500, 1000],
    ],
  )
  for (const fps of [23.976, 25, 29.97, 60, 120])
    for (let frame = 0; frame < 5_000_000; frame += 9973)
      assert.equal(frameAt(toSeconds(frame, fps), fps), frame)
})

test('another rate opens no gap between clips that met', () => {
  const mash = settle(withClips({ duration: 0.99 }, { start: 1.01, duration: 1 }))
  const [first, second] = retarget(mash, { ...mash, fps: 120 }).tracks[0].clips.map((clip) =>
    clipFrames(clip, 120),
  )
  assert.deepEqual([first.end, second.start], [120, 120])
})

test('colours', () => {
  assert.deepEqual(
    ['#08f', '#0088FF', 'rgb(0, 136, 255)', 'RED', '#0008', 'rgba(1,2,3,.5)'].map((text) =>
      toHex(parseColor(text)),
    ),
    ['#0088ff', '#0088ff', '#0088ff', '#ff0000', '#00000088', '#01020380'],
  )
  assert.equal(parseColor('rgb(256,0,0)'), undefined)
  assert.deepEqual(toYuv([255, 0, 0, 1]).map(Math.round), [63, 102, 240])
})
