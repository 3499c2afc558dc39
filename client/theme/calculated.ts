import { css, unsafeCSS } from 'lit'

type Formulas = Record<string, string>

const bright = (level: number, scale = 1, lift = 0): string =>
  scale === 1 ? `var(--bright-${level})` : `calc(var(--bright-${level}) * ${scale} + ${lift}%)`

/** Chrome is a step nearer to mid grey than content, in both modes. */
function colorsOf(area: string, scale: number, lift: number): Formulas {
  const chroma = `var(--color-${area}-chroma-per)`
  const color = (lightness: string, strength = chroma): string =>
    `oklch(${lightness} ${strength} var(--color-${area}-hue-deg))`
  return {
    [`back-${area}`]: color(bright(5, scale, lift)),
    [`fore-${area}`]: color(bright(1)),
    [`over-back-${area}`]: color(bright(5, scale - 0.18, lift + 9.5)),
    [`over-fore-${area}`]: color(bright(1, 1.2, -10)),
    [`on-fore-${area}`]: color(bright(2, 0.8, 19), `max(${chroma}, var(--color-accent-chroma-per))`),
    [`off-back-${area}`]: color(bright(5, scale - 0.04, lift + 2)),
    [`off-fore-${area}`]: color('calc(var(--bright-3) * 0.7 + var(--bright-4) * 0.4)'),
  }
}

function modeFormulas(dark: boolean): Formulas {
  const levels = [1, 2, 3, 4, 5].map((level): [string, string] => [
    `bright-${level}`,
    `var(--color-brightness-${dark ? 6 - level : level}-per)`,
  ])
  return {
    ...Object.fromEntries(levels),
    'color-contrast-dark': `var(--${dark ? 'back' : 'fore'}-content)`,
    'color-contrast-light': `var(--${dark ? 'fore' : 'back'}-content)`,
  }
}

const base = (factor: string): string => `var(--size-base-str) * ${factor}`

const formulas: Formulas = {
  ...modeFormulas(false),
  ...colorsOf('chrome', 0.88, 13),
  ...colorsOf('content', 1.05, 4),
  // `--mm-light-mash` is empty for a light mash and otherwise unset, which makes `--mm-on-light` invalid.
  'color-contrast': 'var(--mm-on-light, var(--color-contrast-light))',
  'size-font': `calc(${base('0.40625')})`,
  'height-icon': `calc(${base('var(--size-button-rat)')})`,
  'height-button': 'calc(var(--height-icon) + 2 * (var(--pad-button-pix) + var(--border-button-stroke-pix)))',
  'height-control': `calc(${base('var(--size-control-rat)')} + 2 * var(--pad-button-pix))`,
  'height-label': `calc(${base('var(--size-label-rat)')})`,
  'height-preview': `calc(${base('var(--size-preview-rat)')} * 6)`,
  'height-item': `calc(var(--view-preview-boo) * (var(--height-preview) + 2 * var(--border-preview-stroke-pix)) + max(var(--view-icon-boo), var(--view-label-boo)) * (var(--height-label) + var(--view-preview-boo) * var(--pad-item-pix)) + 2 * (var(--pad-item-pix) + var(--border-item-stroke-pix)))`,
}

/** Each variable has a twin that a page does not set. Where the two differ, the page has set the variable. */
const calculate = (all: Formulas): string =>
  Object.entries(all)
    .map(([name, formula]) => `--mm-own-${name}:${formula};--${name}:var(--mm-own-${name});`)
    .join('')

/** Short names for the colours of whichever area a control finds itself in. */
const area = (name: string): string => `
  --mm-pad: var(--pad-${name}-pix);
  --mm-back: var(--back-${name});
  --mm-fore: var(--fore-${name});
  --mm-hover: var(--over-back-${name});
  --mm-hover-fore: var(--over-fore-${name});
  --mm-off: var(--off-fore-${name});
  --mm-off-back: var(--off-back-${name});
  --mm-accent: var(--on-fore-${name});
  --mm-muted: color-mix(in oklab, var(--mm-fore) 72%, var(--mm-back));
  --mm-line: color-mix(in oklab, var(--mm-fore) 16%, var(--mm-back));
  --mm-tint: color-mix(in oklab, var(--mm-accent) 14%, var(--mm-back));`

const keepOverrides = Object.keys(formulas)
  .map((name) => `@container not style(--${name}: var(--mm-own-${name})){[part]{--${name}:inherit}}`)
  .join('')

/**
 * CSS fixes a variable's value where it is declared, so every part calculates afresh from the core variables that
 * reach it. It keeps the value from above only where the page has set a calculated variable there.
 */
export const tierStyles = css`
  :host,
  [part] {
    --mm-on-light: var(--mm-light-mash) var(--color-contrast-dark);
    --mm-danger: oklch(calc(var(--bright-2) * 0.7 + 25%) 0.18 25);
    ${unsafeCSS(calculate(formulas) + area('content'))}
  }
  @media (prefers-color-scheme: dark) {
    :host,
    [part] {
      ${unsafeCSS(calculate(modeFormulas(true)))}
    }
  }
  [data-row$='er'],
  [data-row$='er'] > [part] {
    ${unsafeCSS(area('chrome'))}
  }
  ${unsafeCSS(keepOverrides)}
`
