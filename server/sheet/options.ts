import * as v from 'valibot'
import { InputError } from '../../lib/errors.ts'
import { check } from '../../lib/mash/check.ts'
import { colorChoices, parseColor } from '../../lib/mash/color.ts'

export interface HeaderItem {
  /** May hold placeholders such as `${name}`. */
  text: string
  align?: 'left' | 'center' | 'centre' | 'right'
  /** Such as `${numberOfPages} > 1`. */
  condition?: string
}

/** One pass of drawing a text. Several, with offsets, make a shadow or an embossed look. */
export interface SheetFont {
  /** A TTF, OTF, WOFF or WOFF2 file, or the id of a bundled font. */
  fontName?: string
  /** In pixels, as the offsets are. */
  size?: number
  color?: string
  offsetX?: number
  offsetY?: number
}

export type OneOrMany<Item> = Item | readonly Item[]

export interface SheetOptions {
  backgroundColor?: string
  backgroundColour?: string
  headerHeight?: number
  headerRows?: OneOrMany<OneOrMany<string | HeaderItem>>
  imageWidth?: number
  imageHeight?: number
  margin?: number
  preferKnownSizes?: boolean
  thumbsCols?: number
  thumbsRows?: number
  thumbsWidth?: number
  thumbsHeight?: number
  thumbsCount?: number
  thumbsInterval?: number
  thumbsSamples?: readonly number[]
  timeFont?: OneOrMany<string | SheetFont>
  titleFont?: OneOrMany<string | SheetFont>
}

export const listOf = <Item>(items: OneOrMany<Item>): readonly Item[] =>
  Array.isArray(items) ? (items as Item[]) : [items as Item]

export function conflict(message: string): InputError {
  return new InputError(message, 'conflicting_options')
}

const numberWhere = (expected: string, test: (value: number) => boolean): v.GenericSchema =>
  v.custom((value) => typeof value === 'number' && Number.isFinite(value) && test(value), expected)
const whole = (least: number): v.GenericSchema =>
  numberWhere(`a whole number of ${least} or more`, (value) => Number.isInteger(value) && value >= least)
const color = v.custom((value) => typeof value === 'string' && !!parseColor(value), `one of ${colorChoices}`)
const offset = numberWhere('a number', () => true)

/** A misspelt option would otherwise do nothing, silently. */
const fields = (entries: v.ObjectEntries): v.GenericSchema =>
  v.lazy((input) =>
    typeof input === 'object' && input !== null && !Array.isArray(input)
      ? v.objectWithRest(
          entries,
          v.undefined(`no such option. The options are ${Object.keys(entries).join(', ')}`),
        )
      : v.never('an object'),
  )
const optional = (entries: Record<string, v.GenericSchema>): v.ObjectEntries =>
  Object.fromEntries(Object.entries(entries).map(([name, schema]) => [name, v.optional(schema)]))

// Choosing by the value, and not with a union, lets an error name the very field.
const oneOrMany = (item: v.GenericSchema): v.GenericSchema =>
  v.lazy((input) => (Array.isArray(input) ? v.array(item) : item))
const textOr = (item: v.GenericSchema): v.GenericSchema =>
  v.lazy((input) => (typeof input === 'string' ? v.string() : item))

const font = oneOrMany(
  textOr(
    fields(
      optional({
        fontName: v.string(),
        size: numberWhere('a number from 1 to 1000', (size) => size >= 1 && size <= 1000),
        color,
        offsetX: offset,
        offsetY: offset,
      }),
    ),
  ),
)

const headerItem = fields({
  text: v.string(),
  ...optional({
    align: v.picklist(['left', 'center', 'centre', 'right'], 'left, center or right'),
    condition: v.string(),
  }),
})

const schema = fields(
  optional({
    backgroundColor: color,
    backgroundColour: color,
    headerHeight: whole(0),
    headerRows: oneOrMany(oneOrMany(textOr(headerItem))),
    imageWidth: whole(1),
    imageHeight: whole(1),
    margin: whole(0),
    preferKnownSizes: v.boolean(),
    thumbsCols: whole(1),
    thumbsRows: whole(1),
    thumbsWidth: whole(1),
    thumbsHeight: whole(1),
    thumbsCount: whole(1),
    thumbsInterval: numberWhere('a number above 0', (value) => value > 0),
    thumbsSamples: v.array(numberWhere('seconds, 0 or more', (value) => value >= 0)),
    timeFont: font,
    titleFont: font,
  } satisfies Record<keyof SheetOptions, v.GenericSchema>),
) as v.GenericSchema<SheetOptions, unknown>

export function checkSheetOptions(options: unknown): asserts options is SheetOptions {
  check(schema, options, 'The options', 'invalid_options')
  const { thumbsCount, thumbsInterval, backgroundColor, backgroundColour } = options
  if (thumbsCount !== undefined && thumbsInterval !== undefined)
    throw conflict('thumbsCount and thumbsInterval conflict: give only one of them')
  if (backgroundColor && backgroundColour && backgroundColor !== backgroundColour)
    throw conflict('backgroundColor and backgroundColour conflict: give only one of them')
}
