/** The variables that a page may set on the element or on any part, with their defaults. */
export const coreVariables = {
  '--view-icon-boo': '1',
  '--view-label-boo': '1',
  '--view-preview-boo': '1',
  '--border-button-radius-pix': '5px',
  '--border-button-stroke-pix': '1px',
  '--border-item-radius-pix': '5px',
  '--border-item-stroke-pix': '1px',
  '--border-panel-radius-pix': '7px',
  '--border-panel-stroke-pix': '3px',
  '--border-preview-stroke-pix': '1px',
  '--color-brightness-1-per': '15%',
  '--color-brightness-2-per': '35%',
  '--color-brightness-3-per': '50%',
  '--color-brightness-4-per': '70%',
  '--color-brightness-5-per': '90%',
  '--color-chrome-chroma-per': '0%',
  '--color-chrome-hue-deg': '281',
  '--color-content-chroma-per': '0%',
  '--color-content-hue-deg': '281',
  '--color-accent-chroma-per': '45%',
  '--pad-button-pix': '4px',
  '--pad-chrome-pix': '5px',
  '--pad-content-pix': '10px',
  '--pad-control-pix': '10px',
  '--pad-item-pix': '3px',
  '--pad-panel-pix': '20px',
  '--size-base-str': '2rem',
  '--size-button-rat': '0.5',
  '--size-control-rat': '0.6',
  '--size-label-rat': '0.5',
  '--size-preview-rat': '0.25',
  '--size-aside-pix': '240px',
  '--size-player-pix': '360px',
  '--size-dialog-height-rat': '0.5',
  '--size-dialog-width-rat': '0.66',
  '--size-scrubber-height-pix': '13px',
  '--size-scrubber-width-pix': '16px',
}

export function declarations(variables: Record<string, string>): string {
  return Object.entries(variables)
    .map(([name, value]) => `${name}: ${value};`)
    .join('\n')
}
