import assert from 'node:assert/strict'
import { test } from 'node:test'
import { settleMash } from '../mash/settle.ts'
import { colorAt, numberAt } from './animate.ts'
import { sceneAt } from './scene.ts'
import { soundPlan } from './sound.ts'

const facts = {
  'src:video': { type: 'video', width: 400, height: 300, duration: 2, hasAudio: true },
  'src:sound': { type: 'audio', width: 0, height: 0, duration: 9, hasAudio: true },
}
const factsOf = (source) => facts[source]
const mashOf = (...tracks) =>
  settleMash(
    {
      width: 160,
      height: 90,
      fps: 10,
      tracks: tracks.map((track) => (Array.isArray(track) ? { clips: track } : track)),
    },
    factsOf,
  )
const itemsAt = (mash, frame) => sceneAt(mash, frame, factsOf).items
const red = { duration: 2, content: { color: 'red' } }
const blue = (type) => ({ duration: 2, content: { color: 'blue' }, transition: { type, duration: 1 } })

test('keyframes ease towards the next one and hold outside', () => {
  const quarter = (easing) =>
    numberAt(
      [
        { time: 3, value: 16 },
        { time: 1, value: 0, easing },
      ],
      1.5,
    )
  assert.deepEqual([undefined, 'hold', 'ease-in', 'ease-out', 'ease-in-out'].map(quarter), [4, 0, 1, 7, 2.5])
  assert.deepEqual(
    [0, 9].map((time) =>
      numberAt(
        [
          { time: 1, value: 5 },
          { time: 2, value: 7 },
        ],
        time,
      ),
    ),
    [5, 7],
  )
  assert.deepEqual(
    colorAt(
      [
        { time: 0, value: '#000' },
        { time: 1, value: '#fa0' },
      ],
      0.2,
    ),
    [51, 34, 0, 1],
  )
})

test('a clip covers its rounded frames, and later tracks are on top', () => {
  const mash = mashOf(
    [{ id: 'low', start: 0.26, duration: 0.3 }],
    [{ id: 'high' }],
    { hidden: true, clips: [{}] },
    [{ content: { src: 'sound' } }],
  )
  assert.deepEqual(
    [2, 3, 5, 6].map((frame) =>
      itemsAt(mash, frame)
        .map(({ clipId }) => clipId)
        .join(),
    ),
    ['high', 'low,high', 'low,high', 'high'],
  )
})

test('source time follows trim and speed, then holds or loops', () => {
  const timeAt = (content, frame) =>
    itemsAt(mashOf([{ start: 1, duration: 9, content: { src: 'video', ...content } }]), frame)[0].fill.time
  assert.deepEqual(
    [timeAt({ trim: 0.5, speed: 2 }, 15), timeAt({}, 50), timeAt({ trim: 1, loop: true }, 25)],
    [1.5, 2, 0.5],
  )
})

test('content is cropped, then fitted', () => {
  const target = (content) =>
    Object.values(itemsAt(mashOf([{ content: { src: 'video', ...content } }]), 0)[0].fill.target)
  assert.deepEqual(target({}), [-60, -45, 120, 90])
  assert.deepEqual(target({ fit: 'cover' }), [-80, -60, 160, 120])
  assert.deepEqual(target({ fit: 'stretch' }), [-80, -45, 160, 90])
  assert.deepEqual(target({ crop: { left: 0.25 } }), [-45, -45, 90, 90])
})

test('a box at rest is on whole pixels, and a moving one is not', () => {
  const boxOf = (x) => itemsAt(mashOf([{ container: { x, width: 0.25 } }]), 1)[0].box.x
  assert.equal(boxOf(0.501), 80)
  assert.ok(
    Math.abs(
      boxOf([
        { time: 0, value: 0.5 },
        { time: 1, value: 0.51 },
      ]) - 80.16,
    ) < 1e-9,
  )
})

test('transitions end in plain layers', () => {
  const at = (type, frame) => itemsAt(mashOf([red, blue(type)]), frame)
  assert.deepEqual(
    [10, 14, 20].map((frame) => at('crossfade', frame)[0].amount),
    [0, 0.4, undefined],
  )
  assert.deepEqual(
    [10, 15].map((frame) => at('dip', frame)[0].opacity),
    [1, 0],
  )
  assert.deepEqual(
    at('wipe', 15).map(({ window }) => [window.x, window.width]),
    [
      [80, 80],
      [0, 80],
    ],
  )
  assert.deepEqual(
    at('slide', 15).map(({ box }) => box.x),
    [0, 160],
  )
  assert.equal(at('zoom', 15)[0].from[0].box.width, 240)
  assert.deepEqual(itemsAt(mashOf([blue('crossfade')]), 5)[0].from, [])
})

test('a transition that is shorter than a frame is a cut', () => {
  const mash = mashOf([
    { ...red, duration: 1.04 },
    { ...blue('wipe'), transition: { type: 'wipe', duration: 0.08 } },
  ])
  assert.deepEqual(
    itemsAt(mash, 10).map(({ fill, window }) => [fill.color, window]),
    [[[0, 0, 255, 1], undefined]],
  )
})

test('finding the clips of a frame does not scan the track', () => {
  const mash = mashOf(Array.from({ length: 16_384 }, () => ({ duration: 1 })))
  let reads = 0
  const clips = new Proxy(mash.tracks[0].clips, { get: (target, key) => (reads++, target[key]) })
  assert.equal(itemsAt({ ...mash, tracks: [{ clips }] }, 99_999)[0].clipId, clips[9999].id)
  assert.ok(reads < 25, `${reads} reads`)
})

test('gain, fades and crossfades become one envelope', () => {
  const sound = (rest, content = {}) => ({ duration: 4, ...rest, content: { src: 'sound', ...content } })
  const plan = soundPlan(
    mashOf(
      [
        sound({}, { gain: 0.5, fadeIn: 2 }),
        sound({ transition: { duration: 1 } }),
        sound({}, { muted: true }),
      ],
      { muted: true, clips: [sound({})] },
    ),
    factsOf,
  )
  assert.deepEqual(
    plan.map(({ start, envelope }) => [start, envelope.map(Object.values)]),
    [
      [
        0,
        [
          [0, 0],
          [2, 0.5],
          [3, 0.5],
          [4, 0],
        ],
      ],
      [
        3,
        [
          [0, 0],
          [1, 1],
          [4, 1],
        ],
      ],
    ],
  )
})
