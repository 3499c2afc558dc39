import { settleMash } from '../../lib/mash/settle.ts'
import type { Clip, Mash, SourceFacts } from '../../lib/mash/types.ts'
import { sceneAt } from '../../lib/scene/scene.ts'
import type { Scene } from '../../lib/scene/types.ts'
import { createContext } from '../playback/canvas.ts'
import type { Entry } from './items.ts'

export const previewSize = { width: 192, height: 108 }

/** How many frames a transition's preview has. */
export const demoFrames = 60

const facts: SourceFacts = { type: 'image', ...previewSize, duration: 0, hasAudio: false }

const palettes = {
  day: ['#1d7fe0', '#bfe6ff', '#ffd84d', '#51589c', '#16d82c'],
  night: ['#2b1055', '#ff7a59', '#fff3dc', '#59236b', '#190b30'],
} as const

/** A landscape for effects and transitions to show themselves on. Its hill is green, for a key to take out. */
export function drawLandscape(name: keyof typeof palettes): HTMLCanvasElement {
  const [top, horizon, sun, mountains, hill] = palettes[name]
  const context = createContext(previewSize)
  const sky = context.createLinearGradient(0, 0, 0, 84)
  sky.addColorStop(0, top)
  sky.addColorStop(1, horizon)
  const shapes: [string | CanvasGradient, string][] = [
    [sky, 'M0 0H192V108H0Z'],
    [sun, `M${name === 'day' ? 132 : 26} 32a15 15 0 1 0 0-.1Z`],
    [mountains, 'M0 78 30 52 48 66 84 28 122 70 140 58 192 88V108H0Z'],
    ['#ffffff', 'M84 28 99 45 90 42 84 49 78 42 69 44Z'],
    [hill, 'M0 88Q48 70 100 88T192 80V108H0Z'],
  ]
  for (const [fill, path] of shapes) {
    context.fillStyle = fill
    context.fill(new Path2D(path))
  }
  return context.canvas
}

/** At their defaults, these would change too little to see in so small a picture. */
const emphasis: Record<string, object> = {
  blur: { radius: 0.035 },
  adjust: { brightness: 1.15, contrast: 1.3, saturation: 1.8 },
}

function clipsOf({ item, label }: Entry): Clip[] {
  const [day, night] = [{ content: { src: 'day' } }, { content: { src: 'night' } }]
  if (item.kind === 'effect') return [{ ...day, effects: [{ type: item.type, ...emphasis[item.type] }] }]
  if (item.kind === 'transition')
    return [
      { ...day, duration: 1.5 },
      { ...night, duration: 1.5, transition: { type: item.type, duration: 1 } },
    ]
  if (item.kind === 'color') return [{ content: { color: item.color } }]
  const font = item.kind === 'media' ? item.media.id : undefined
  return [{ container: { type: 'text', font, text: font ? 'Aa' : label, size: font ? 0.6 : 0.25 } }]
}

/** The frames of a small mash that shows what an effect, a transition, a colour, a title or a font does. */
export function demoOf(entry: Entry): (frame: number) => Scene {
  const given: Mash = { ...previewSize, fps: 30, color: '#23232b', tracks: [{ clips: clipsOf(entry) }] }
  const mash = settleMash(given, () => facts)
  return (frame) => sceneAt(mash, frame, () => facts)
}
