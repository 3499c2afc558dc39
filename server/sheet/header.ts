import { listOf, type HeaderItem, type SheetOptions } from './options.ts'
import { fillIn, holds, type TemplateValues } from './template.ts'

export type Align = 'left' | 'center' | 'right'

/** The text at each place of one line. */
export type HeaderLine = Partial<Record<Align, string>>

const defaultRows: HeaderItem[][] = [
  [
    { text: 'Name: ${name}' },
    { text: 'Page: ${page} of ${numberOfPages}', align: 'right', condition: '${numberOfPages} > 1' },
  ],
  [{ text: 'Start time: ${startTimeFractional}', condition: '${formatName} == mpegts' }],
  [{ text: 'Duration: ${durationFractional}' }],
]

export function headerRowsOf({ headerRows = defaultRows }: SheetOptions): HeaderItem[][] {
  return listOf(headerRows).map((row) =>
    listOf(row).map((item) => (typeof item === 'string' ? { text: item } : item)),
  )
}

/** A row whose conditions all fail is left out, and the rows below it move up. */
export function headerLines(rows: readonly HeaderItem[][], values: TemplateValues): HeaderLine[] {
  return rows.flatMap((row, index) => {
    const field = `headerRows[${index}]`
    const line: HeaderLine = {}
    for (const { text, align = 'left', condition } of row) {
      const filled = fillIn(text, values, field).replace(/[\t\n\v\f\r\u0085\u2028\u2029]/g, ' ')
      if (condition?.trim() && !holds(condition, values, field)) continue
      const place = align === 'centre' ? 'center' : align
      line[place] = line[place] ? `${line[place]} ${filled}` : filled
    }
    return row.length && !Object.keys(line).length ? [] : [line]
  })
}
