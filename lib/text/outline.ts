import type { PathCommand } from 'fontkit'

/** Part of a glyph, in ems from its origin with y down. Only parts of colour glyphs have a `color`. */
export interface Outline {
  commands: readonly PathCommand[]
  color?: string
}

export function scaled(commands: readonly PathCommand[], unitsPerEm: number): PathCommand[] {
  return commands.map(({ command, args }) => ({
    command,
    args: args.map((value, index) => (index % 2 ? -value : value) / unitsPerEm),
  }))
}

type Point = readonly [x: number, y: number]

export function pointsOf({ args }: PathCommand): Point[] {
  return args.flatMap((x, index): Point[] => (index % 2 ? [] : [[x, args[index + 1] ?? 0]]))
}

function contoursOf(commands: readonly PathCommand[]): Point[][] {
  const contours: Point[][] = []
  for (const command of commands) {
    if (command.command === 'moveTo') contours.push([])
    contours.at(-1)?.push(...pointsOf(command))
  }
  return contours
}

/** The unit vector to the nearest other point of a contour, going forwards or backwards. */
function heading(contour: Point[], index: number, step: 1 | -1): Point {
  const [x, y] = contour[index] as Point
  for (let count = 1; count < contour.length; count++) {
    const [toX, toY] = contour.at((index + step * count) % contour.length) as Point
    const length = Math.hypot(toX - x, toY - y)
    if (length) return [(toX - x) / length, (toY - y) / length]
  }
  return [0, 0]
}

/** Moves every edge outwards by `amount`, for bold text in a font that has no bold. */
export function emboldened(commands: readonly PathCommand[], amount: number): PathCommand[] {
  const contours = contoursOf(commands)
  // TrueType and PostScript outlines wind in opposite directions.
  let area = 0
  for (const contour of contours)
    contour.forEach(([x, y], index) => {
      const [lastX, lastY] = contour.at(index - 1) as Point
      area += lastX * y - x * lastY
    })
  const values = contours.flatMap((contour) =>
    contour.flatMap(([x, y], index) => {
      const [backX, backY] = heading(contour, index, -1)
      const [onX, onY] = heading(contour, index, 1)
      const mitre = (Math.sign(area) * amount) / Math.max(0.5, 1 - backX * onX - backY * onY)
      return [x + (onY - backY) * mitre + amount, y - (onX - backX) * mitre]
    }),
  )
  let next = 0
  return commands.map(({ command, args }) => ({ command, args: args.map(() => values[next++] ?? 0) }))
}

/** A hollow box, drawn for a character that no font has. */
export const missingOutline: Outline = {
  commands: [
    [0.08, 0, 0.08, -0.72, 0.52, -0.72, 0.52, 0],
    [0.14, -0.06, 0.46, -0.06, 0.46, -0.66, 0.14, -0.66],
  ].flatMap((corners): PathCommand[] => [
    { command: 'moveTo', args: corners.slice(0, 2) },
    ...[2, 4, 6].map((at): PathCommand => ({ command: 'lineTo', args: corners.slice(at, at + 2) })),
    { command: 'closePath', args: [] },
  ]),
}

export const missingAdvance = 0.6
