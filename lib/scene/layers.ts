import { defaults } from '../mash/defaults.ts'
import { containerOf, findMedia, sourceKey } from '../mash/sources.ts'
import type {
  Container,
  Content,
  FactsOf,
  SettledClip,
  SettledMash,
  SettledTrack,
  SourceFacts,
  SourceKey,
} from '../mash/types.ts'
import { colorAt, largest, numberAt, varies } from './animate.ts'
import { effectPrimitives } from './effects.ts'
import { effectsRaster, motionRaster, restingRaster } from './raster.ts'
import type { Box, Fill, Layer, Mask, Rect, Size, SourceFill, TextSpec } from './types.ts'

/** A container's box at `time` seconds into its clip. */
export function boxAt(container: Container, frame: Size, time: number): Box {
  const at = (name: 'x' | 'y' | 'width' | 'height' | 'rotation'): number =>
    numberAt(container[name] ?? defaults.container[name], time)
  return {
    x: at('x') * frame.width,
    y: at('y') * frame.height,
    width: at('width') * frame.width,
    height: at('height') * frame.height,
    rotation: at('rotation'),
  }
}

/** Moves the edges of a rectangle given by its centre to whole pixels. */
function snapped({ x, y, width, height }: Rect): Rect {
  const span = (centre: number, length: number): [centre: number, length: number] => {
    const low = Math.round(centre - length / 2 + 1e-6)
    const whole = Math.max(length > 0 ? 1 : 0, Math.round(centre + length / 2 + 1e-6) - low)
    return [low + whole / 2, whole]
  }
  const [across, down] = [span(x, width), span(y, height)]
  return { x: across[0], y: down[0], width: across[1], height: down[1] }
}

function fitted(picture: Size, box: Size, fit: NonNullable<Content['fit']>): Size {
  if (fit === 'stretch') return { width: box.width, height: box.height }
  const scale = (fit === 'cover' ? Math.max : Math.min)(
    box.width / picture.width,
    box.height / picture.height,
  )
  return { width: picture.width * scale, height: picture.height * scale }
}

/** Seconds into the source at `time` seconds into its clip. */
export function sourceTimeAt(content: Content, sourceDuration: number, time: number): number {
  const position = (content.trim ?? 0) + time * (content.speed ?? 1)
  if (!content.loop || sourceDuration <= 0) return Math.min(position, sourceDuration)
  return Math.max(0, position - Math.floor(position / sourceDuration + 1e-9) * sourceDuration)
}

interface Placement {
  container: Container
  box: Box
  /** Whether edges go on whole pixels, which keeps a picture that never moves sharp and cheap. */
  snap: boolean
  frame: Size
  time: number
}

function sourceFill(
  clip: SettledClip,
  source: SourceKey,
  facts: SourceFacts,
  placement: Placement,
): SourceFill {
  const { container, box, snap, frame, time } = placement
  const content = clip.content ?? {}
  const { left = 0, top = 0, right = 0, bottom = 0 } = content.crop ?? {}
  const crop = { x: left, y: top, width: 1 - left - right, height: 1 - top - bottom }
  const picture = { width: facts.width * crop.width, height: facts.height * crop.height }
  const fit = content.fit ?? defaults.content.fit
  const exact = { ...box, ...fitted(picture, box, fit) }
  const { x, y, width, height } = snap ? snapped(exact) : exact
  const fill: SourceFill = {
    kind: 'source',
    source,
    crop,
    target: { x: x - box.x - width / 2, y: y - box.y - height / 2, width, height },
    flipX: content.flipX ?? false,
    flipY: content.flipY ?? false,
  }
  if (facts.type === 'video') {
    fill.time = sourceTimeAt(content, facts.duration, time)
    fill.speed = fill.time < facts.duration ? (content.speed ?? 1) : 0
  }
  const widest = {
    width: largest(container.width ?? 1) * frame.width,
    height: largest(container.height ?? 1) * frame.height,
  }
  if (clip.effects?.length)
    fill.raster = effectsRaster(snap ? fill.target : fitted(picture, widest, fit), frame)
  else if (snap) fill.raster = restingRaster(fill.target, frame)
  else fill.raster = motionRaster(picture, fill.target, fitted(picture, widest, fit), frame)
  return fill
}

export function textSpec(container: Container, frameHeight: number): TextSpec {
  const { stroke, shadow, background } = container
  return {
    text: container.text ?? defaults.text.text,
    font: container.font,
    size: (container.size ?? defaults.text.size) * frameHeight,
    weight: container.weight ?? defaults.text.weight,
    align: container.align ?? defaults.text.align,
    lineHeight: container.lineHeight ?? defaults.text.lineHeight,
    stroke: stroke && { ...defaults.stroke, ...stroke },
    shadow: shadow && { ...defaults.shadow, ...shadow },
    background: background && { ...defaults.background, ...background },
  }
}

function maskOf(container: Container, mash: SettledMash): Mask {
  if (container.type === 'text') return { kind: 'text', text: textSpec(container, mash.height), part: 'all' }
  const path = container.type === 'shape' && (container.path ?? findMedia(mash, container.mediaId)?.path)
  if (path) return { kind: 'path', path }
  const source = container.type === 'image' && sourceKey(container)
  if (source) return { kind: 'image', source }
  return { kind: 'rect', radius: (container.radius ?? 0) * mash.height }
}

/** What a clip shows at `time` seconds into it: nothing for sound, and two layers for decorated letters full of picture. */
export function clipLayers(
  mash: SettledMash,
  track: SettledTrack,
  clip: SettledClip,
  time: number,
  factsOf: FactsOf,
): Layer[] {
  const source = sourceKey(clip.content)
  const facts = source && factsOf(source)
  if (facts?.type === 'audio' || (!facts && findMedia(mash, clip.content?.mediaId)?.type === 'audio'))
    return []

  const container = containerOf(clip, track)
  // Detached sound is such a clip, and its picture is not worth decoding.
  if (container.opacity === 0) return []
  const exact = boxAt(container, mash, time)
  const moves = [container.x, container.y, container.width, container.height, container.rotation].some(varies)
  // Text is left exact: a rounded box would wrap differently at another size.
  const snap = !moves && exact.rotation % 360 === 0
  const box = snap && container.type !== 'text' ? { ...snapped(exact), rotation: 0 } : exact

  const fill: Fill = !source
    ? {
        kind: 'color',
        color: colorAt(clip.content?.color ?? track.captions?.color ?? defaults.content.color, time),
      }
    : facts
      ? sourceFill(clip, source, facts, { container, box, snap, frame: mash, time })
      : { kind: 'missing', source }
  const mask = maskOf(container, mash)
  const layer: Layer = {
    kind: 'layer',
    clipId: clip.id,
    box,
    fill,
    mask,
    effects: (clip.effects ?? []).flatMap((effect) => effectPrimitives(effect, mash.height)),
    opacity: numberAt(container.opacity ?? 1, time),
  }
  if (mask.kind !== 'text' || fill.kind === 'color') return [layer]

  const glyphs: Layer = { ...layer, mask: { ...mask, part: 'glyphs' } }
  if (!mask.text.stroke && !mask.text.shadow && !mask.text.background) return [glyphs]
  const decoration: Layer = {
    ...layer,
    fill: { kind: 'color', color: [0, 0, 0, 1] },
    mask: { ...mask, part: 'decoration' },
    effects: [],
  }
  return [decoration, glyphs]
}
