import { effects } from '../../lib/scene/effects.ts'
import { transitions } from '../../lib/scene/transitions.ts'
import { seeded } from './random.ts'

export const caseFrames = 8
const fps = 10
const seconds = caseFrames / fps
const easings = ['linear', 'hold', 'ease-in', 'ease-out', 'ease-in-out']

/**
 * A mash of cases, one after another: each feature alone, then `mixes` of three at once. A case is one clip, or two
 * with a transition, over a backdrop. `sources` names a `video`, an `other` one, a `photo` and a `cutout` with alpha.
 */
export function randomMash(
  seed: number,
  sources: Record<string, string>,
  { mixes = 10, width = 640, height = 360, only = undefined as RegExp | undefined } = {},
) {
  const random = seeded(seed)
  const color = () => `#${random.whole(0, 0xffffff).toString(16).padStart(6, '0')}`
  const keyed = (value) => [
    { time: 0, value: value(), easing: random.pick(easings) },
    { time: random.between(0.3, 0.5), value: value(), easing: random.pick(easings) },
    { time: seconds, value: value() },
  ]
  const moving = (low, high) => keyed(() => random.between(low, high))
  const neverStill = (keyframes) =>
    keyframes.map((key) => (key.easing === 'hold' ? { ...key, easing: 'linear' } : key))
  const box = () => ({
    x: random.between(0.3, 0.7),
    y: random.between(0.3, 0.7),
    width: random.between(0.3, 0.8),
    height: random.between(0.3, 0.8),
  })
  const video = () => ({
    src: random.pick([sources.video, sources.other]),
    trim: random.between(0, 1),
    muted: true,
  })
  const words = 'Waves, AVA & fjords: 100% مرحبا 你好 🙂'

  const features: Record<
    string,
    () => { content?: object; container?: object; effects?: object[]; transition?: object }
  > = {
    plain: () => ({}),
    box: () => ({ container: box() }),
    cover: () => ({ content: { fit: 'cover' }, container: box() }),
    stretch: () => ({ content: { fit: 'stretch' }, container: box() }),
    crop: () => ({ content: { crop: { left: random.between(0, 0.3), bottom: random.between(0, 0.3) } } }),
    flip: () => ({ content: { flipX: true, flipY: random.chance(0.5) } }),
    speed: () => ({ content: { speed: random.pick([0.5, 4]), loop: true } }),
    photo: () => ({ content: { src: sources.photo, fit: random.pick(['cover', 'contain']) } }),
    cutout: () => ({ content: { src: sources.cutout } }),
    colour: () => ({ content: { src: undefined, color: color() }, container: box() }),
    colourKeys: () => ({ content: { src: undefined, color: keyed(color) } }),
    corners: () => ({
      content: { fit: 'cover' },
      container: { ...box(), radius: random.between(0.03, 0.2) },
    }),
    turned: () => ({ container: { ...box(), rotation: random.between(-180, 180) } }),
    faint: () => ({ container: { opacity: random.between(0.2, 0.8) } }),
    fading: () => ({ container: { opacity: moving(0, 1) } }),
    moving: () => ({
      container: { ...box(), x: moving(0, 1), y: moving(0.3, 0.7), rotation: moving(-40, 40) },
    }),
    zooming: () => ({
      content: { src: sources.photo, fit: 'cover' },
      container: { width: neverStill(moving(1, 1.3)), height: neverStill(moving(1, 1.3)) },
    }),
    shape: () => ({ container: { ...box(), type: 'shape', path: 'M5 9C-4 3 3-3 5 2 7-3 14 3 5 9Z' } }),
    imageMask: () => ({ container: { ...box(), type: 'image', src: sources.cutout } }),
    title: () => ({
      content: { src: undefined, color: '#ffffff' },
      container: {
        type: 'text',
        text: words,
        width: 0.6,
        align: random.pick(['left', 'right']),
        lineHeight: 1.4,
        shadow: {},
      },
    }),
    boxedTitle: () => ({
      content: { src: undefined, color: '#ffe9a8' },
      container: {
        type: 'text',
        text: 'Boxed\nlines',
        weight: 700,
        stroke: {},
        background: {},
        opacity: 0.8,
      },
    }),
    filledText: () => ({
      content: { fit: 'cover' },
      container: { type: 'text', text: 'MASH', font: 'font-anton', size: 0.6, stroke: { width: 0.02 } },
    }),
    ...Object.fromEntries(Object.keys(effects).map((type) => [type, () => ({ effects: [{ type }] })])),
    adjust: () => ({
      effects: [
        {
          type: 'adjust',
          brightness: random.between(0.7, 1.3),
          contrast: random.between(0.7, 1.3),
          saturation: random.between(0, 1.6),
        },
      ],
    }),
    ...Object.fromEntries(
      Object.keys(transitions).map((type) => [type, () => ({ transition: { type, duration: 0.6 } })]),
    ),
  }

  const names = Object.keys(features)
  const cases = [
    ...names.map((name) => [name]),
    ...Array.from({ length: mixes }, () => [0, 1, 2].map(() => random.pick(names))),
  ].filter((picked) => only?.test(picked.join('+')) ?? true)
  const [backdrops, clips] = [[], []]
  cases.forEach((picked, index) => {
    const start = Number((index * seconds).toFixed(3))
    const parts = picked.map((name) => features[name]())
    const merged = (field) => Object.assign({}, ...parts.map((part) => part[field]))
    const { transition } = Object.assign({}, ...parts)
    const clip = {
      start,
      duration: seconds,
      content: { ...video(), ...merged('content') },
      container: merged('container'),
      effects: parts.flatMap((part) => part.effects ?? []),
    }
    if (random.chance(0.6)) backdrops.push({ start, duration: seconds, content: video() })
    if (!transition) clips.push(clip)
    else
      clips.push(
        { start, duration: 0.7, content: video(), container: random.pick([{}, box()]) },
        { ...clip, start: start + 0.1, duration: 0.7, transition },
      )
  })
  const mash = JSON.parse(
    JSON.stringify({ width, height, fps, color: color(), tracks: [{ clips: backdrops }, { clips }] }),
  )
  return { mash, cases: cases.map((picked) => picked.join('+')) }
}
