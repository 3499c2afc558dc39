import { call, type Expression } from '../../../ffmpeg/index.ts'

/** A quarter of the finest step that `perspective` takes. */
const tolerance = 0.001

const short = (value: number): number => Number(value.toFixed(7))

/** An expression that is `values[n]` when `frame` is n: straight lines, chosen among by halving. */
export function table(
  values: readonly number[],
  frame: Expression,
  from = 0,
  to = values.length - 1,
): Expression | number {
  const first = values[from] ?? 0
  const slope = to > from ? ((values[to] ?? 0) - first) / (to - from) : 0
  if (values.slice(from, to + 1).every((value, at) => Math.abs(value - first - slope * at) < tolerance))
    return short(slope) ? frame.sub(from).mul(short(slope)).add(short(first)) : short(first)
  const middle = (from + to) >> 1
  return call(
    'if',
    call('lte', frame, middle),
    table(values, frame, from, middle),
    table(values, frame, middle + 1, to),
  )
}
