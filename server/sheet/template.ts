import { InputError } from '../../lib/errors.ts'

const placeholders = [
  'duration',
  'durationFractional',
  'filename',
  'formatName',
  'name',
  'numberOfPages',
  'page',
  'startTime',
  'startTimeFractional',
] as const

export type TemplateValues = Record<(typeof placeholders)[number], string | number>

const placeholder = /(\\?)\$\{([^}]*)\}/g

export function hasPlaceholder(template: string): boolean {
  return [...template.matchAll(placeholder)].some(([, escaped]) => !escaped)
}

/** `field` names the template in errors. */
export function fillIn(template: string, values: TemplateValues, field: string): string {
  return template.replace(placeholder, (whole, escaped: string, written: string) => {
    if (escaped) return whole.slice(1)
    const name = placeholders.find((each) => each === written.trim())
    if (name) return String(values[name])
    throw new InputError(
      `${field}: found ${whole}, but the placeholders are ${placeholders.join(', ')}`,
      'invalid_options',
    )
  })
}

const comparisons: Record<string, (a: string | number, b: string | number) => boolean> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '>=': (a, b) => a >= b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '<': (a, b) => a < b,
}

/** The operator is found before the values go in, so a file's name cannot change the comparison. */
export function holds(condition: string, values: TemplateValues, field: string): boolean {
  const [, left, operator = '', right = ''] = /^(.*?)([=!<>]=|[<>])(?!=)(.*)$/s.exec(condition) ?? []
  if (!left?.trim() || /[=!]$/.test(left)) {
    const expected = `two values with one of ${Object.keys(comparisons).join(' ')} between them`
    throw new InputError(
      `${field}: found ${JSON.stringify(condition)}, but expected ${expected}`,
      'invalid_options',
    )
  }
  const sides = [left, right].map((side) => fillIn(side.trim(), values, field))
  const [a = '', b = ''] = sides.every((side) => /^[+-]?(\d+\.?\d*|\.\d+)$/.test(side))
    ? sides.map(Number)
    : sides
  return comparisons[operator]!(a, b)
}
