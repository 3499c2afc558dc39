import type { Layer, Rect, SceneItem, Size } from './types.ts'

/** Combines the layers of two clips. `progress` runs from 0 towards 1; `from` is empty after a gap. */
type TransitionDefinition = (from: Layer[], to: Layer[], progress: number, frame: Size) => SceneItem[]

function faded(layers: Layer[], opacity: number): Layer[] {
  return layers.map((layer) => ({ ...layer, opacity: layer.opacity * opacity }))
}

function confined(layers: Layer[], window: Rect, shift = 0): Layer[] {
  return layers.map((layer) => ({ ...layer, window, box: { ...layer.box, x: layer.box.x + shift } }))
}

function zoomed(layers: Layer[], factor: number, frame: Size): Layer[] {
  const scaled = ({ x, y, width, height }: Rect, originX = 0, originY = 0): Rect => ({
    x: originX + (x - originX) * factor,
    y: originY + (y - originY) * factor,
    width: width * factor,
    height: height * factor,
  })
  return layers.map(({ box, fill, mask, ...rest }) => ({
    ...rest,
    box: { ...box, ...scaled(box, frame.width / 2, frame.height / 2) },
    fill: fill.kind === 'source' ? { ...fill, target: scaled(fill.target) } : fill,
    mask:
      mask.kind === 'text'
        ? { ...mask, text: { ...mask.text, size: mask.text.size * factor } }
        : mask.kind === 'rect'
          ? { ...mask, radius: mask.radius * factor }
          : mask,
  }))
}

/** The frame either side of a vertical edge, which falls between chroma samples. */
function halves({ width, height }: Size, share: number): [left: Rect, right: Rect] {
  const edge = Math.min(width, 2 * Math.round((width * share) / 2))
  return [
    { x: 0, y: 0, width: edge, height },
    { x: edge, y: 0, width: width - edge, height },
  ]
}

/** To add a transition, add an entry: the schema, the inspector and both back ends follow from it. */
export const transitions = {
  crossfade: (from, to, amount) => [{ kind: 'dissolve', from, to, amount }],
  dip: (from, to, progress) => (progress < 0.5 ? faded(from, 1 - progress * 2) : faded(to, progress * 2 - 1)),
  wipe: (from, to, progress, frame) => {
    const [left, right] = halves(frame, progress)
    return [...confined(from, right), ...confined(to, left)]
  },
  slide: (from, to, progress, frame) => {
    const [left, right] = halves(frame, 1 - progress)
    return [...confined(from, left, -right.width), ...confined(to, right, left.width)]
  },
  zoom: (from, to, amount, frame) => [
    { kind: 'dissolve', from: zoomed(from, 1 + amount, frame), to, amount },
  ],
} satisfies Record<string, TransitionDefinition>

export type TransitionType = keyof typeof transitions
