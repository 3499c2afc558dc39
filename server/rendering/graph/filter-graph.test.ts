import assert from 'node:assert/strict'
import { join } from 'node:path'
import { test } from 'node:test'
import { createCanvas, loadImage, Path2D } from '@napi-rs/canvas'
import sharp from 'sharp'
import { settleMash } from '../../../lib/mash/settle.ts'
import { paintScene } from '../../../lib/paint/scene.ts'
import { effects } from '../../../lib/scene/effects.ts'
import { sceneAt } from '../../../lib/scene/scene.ts'
import { transitions } from '../../../lib/scene/transitions.ts'
import { scratchFolder } from '../../../tests/support/folders.ts'
import { readFrames } from '../../../tests/support/media.ts'
import { seeded } from '../../../tests/support/random.ts'
import { renderIn } from '../../../tests/support/render.ts'
import { Assets } from '../assets.ts'
import { NodeLoader } from '../loader/node-loader.ts'

const folder = scratchFolder()
const pictures = {}
for (const [name, alpha] of [
  ['solid.png', 1],
  ['glass.png', 0.2],
] as const) {
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="61" height="47"><linearGradient id="g" x2="1" y2="0.6"><stop stop-color="#d05020"/><stop offset="1" stop-color="#2080c0" stop-opacity="${alpha}"/></linearGradient><rect width="61" height="47" fill="url(#g)"/></svg>`
  const image = sharp(Buffer.from(svg))
  await (alpha < 1 ? image : image.removeAlpha()).png().toFile(join(folder, name))
  pictures[`src:${name}`] = await loadImage(join(folder, name))
}

/** What the player's painter draws, here on Skia. */
async function painterOf(given) {
  const assets = await Assets.load(given, new NodeLoader({ directory: folder }))
  await assets.loadText({ text: 'Ag' })
  const mash = settleMash(given, assets.factsOf)
  const blank = ({ width, height }) => createCanvas(width, height).getContext('2d')
  const host = {
    scratch: (_, size) => blank(size),
    path: (data) => new Path2D(data),
    picture: ({ source }) => ({ image: pictures[source], width: 61, height: 47 }),
    text: assets.textPainter,
  }
  return (frame) => {
    const context = blank(mash)
    paintScene(context, sceneAt(mash, frame, assets.factsOf), host)
    return context.getImageData(0, 0, mash.width, mash.height).data
  }
}

function awkwardClip(random) {
  const animated = (pick) => (random.chance(0.3) ? [0, 0.3].map((time) => ({ time, value: pick() })) : pick())
  const number = (usual, ...odd) => animated(() => (random.chance(0.3) ? random.pick(odd) : usual()))
  const place = () => number(() => random.between(0.2, 0.8), -0.4, 0, 0.5, 1, 1.49)
  const extent = () => number(() => random.between(0.3, 1.2), 0, 0.004, 0.02, 1, 7, 60)
  const type = random.pick(['rect', 'rect', 'rect', 'shape', 'image', 'text'])
  const effect = () => ({
    type: random.pick(Object.keys(effects)),
    color: '#2080c0',
    blend: 0.2,
    contrast: 1.4,
    saturation: 2.5,
    radius: 0.03,
  })
  return {
    duration: 0.4,
    content: {
      src: random.pick(['solid.png', 'solid.png', 'glass.png', undefined]),
      color: animated(() => random.pick(['#30c060', '#e0e02080'])),
      fit: random.pick(['contain', 'cover', 'stretch']),
      crop: random.pick([undefined, { left: 0.3, top: 0.1 }, { left: 0.49, right: 0.5 }]),
      flipX: random.chance(0.3),
      flipY: random.chance(0.3),
    },
    container: {
      ...{
        type,
        path: 'M0 0L9 3L2 8Z',
        src: 'glass.png',
        text: 'Ag',
        size: 0.7,
        stroke: random.pick([undefined, {}]),
      },
      ...{ x: place(), y: place(), width: extent(), height: extent(), radius: random.pick([0, 0, 0.2, 9]) },
      rotation: number(() => 0, 90, 180, 360, -17),
      opacity: number(() => 1, 0, 0.5),
    },
    effects: Array.from({ length: random.pick([0, 0, 1, 2]) }, effect),
    transition: random.chance(0.3)
      ? { type: random.pick(Object.keys(transitions)), duration: 0.2 }
      : undefined,
  }
}

const [firstSeed, seeds = 2] = (process.env.MEDIA_MASHER_SEED ?? '1').split('+').map(Number)
for (let seed = firstSeed; seed < firstSeed + seeds; seed++) {
  const [file, width, height] = seed % 2 ? ['.mp4', 96, 54] : [`${seed}-%d.png`, 97, 55]
  test(`boxes that are tiny, huge or off the frame come out as the painter draws them (seed ${seed})`, async () => {
    const random = seeded(seed)
    const tracks = [0, 1].map(() => ({ clips: Array.from({ length: 20 }, () => awkwardClip(random)) }))
    const mash = JSON.parse(
      JSON.stringify({ width, height, fps: 10, color: random.pick(['#202020', '#403070']), tracks }),
    )
    const [paint, rendered] = await Promise.all([painterOf(mash), renderIn(folder, mash, { file, crf: 1 })])
    const frames = readFrames(rendered.file)
    assert.equal(frames.length, rendered.outputs[0].frames)
    const wrong = frames.flatMap(({ data }, frame) => {
      const painted = paint(frame)
      const mean =
        data.reduce((sum, value, at) => sum + Math.abs(value - painted[at + Math.floor(at / 3)]), 0) /
        data.length
      return mean < 4 ? [] : [`frame ${frame} is off by ${mean.toFixed(1)} levels`]
    })
    assert.deepEqual(wrong, [])
  })
}
