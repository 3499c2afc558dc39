import { html, type TemplateResult } from 'lit'
import { changeMash, type MashChange } from '../../lib/edit/mash.ts'
import { defaultLimits } from '../../lib/mash/limits.ts'
import { define } from '../shell/define.ts'
import type { Operation } from '../state/store.ts'
import { colorField, numberField, selectField, textField, type Choice } from './fields.ts'
import { Form } from './form.ts'

const sizes: Choice[] = [
  ['1920×1080', '16:9 · 1080p'],
  ['1280×720', '16:9 · 720p'],
  ['3840×2160', '16:9 · 4K'],
  ['1080×1920', '9:16'],
  ['1080×1080', '1:1'],
  ['1080×1350', '4:5'],
  ['1440×1080', '4:3'],
  ['2560×1080', '21:9'],
]
const rates = [23.976, 24, 25, 29.97, 30, 50, 59.94, 60].map((rate): Choice => [`${rate}`, `${rate}`])

const change =
  (fields: MashChange): Operation =>
  (mash) =>
    changeMash(mash, fields)

function setSize(size: string): Operation {
  const [width, height] = size.split('×').map(Number)
  return change({ width, height })
}

/** The mash's own settings. */
export class MashForm extends Form {
  protected readonly editName = 'changeMash'

  protected override connected(): void {
    super.connected()
    const { store } = this.editor
    this.watch(store, () =>
      (['label', 'width', 'height', 'fps', 'color'] as const).map((key) => store.mash[key]),
    )
  }

  private startCaptions(): void {
    import('./clip/captions.ts')
      .then(({ startCaptions }) => startCaptions(this.editor))
      .catch(this.editor.report)
  }

  protected override render(): TemplateResult {
    const { label, width, height, fps, color } = this.editor.store.mash
    const side = { min: 1, max: defaultLimits.side, whole: true, unit: 'px' }
    return html`${[
        textField(this, { label: 'name', value: label, set: (label) => change({ label }) }),
        selectField(this, { label: 'frameSize', value: `${width}×${height}`, set: setSize }, sizes),
        numberField(this, { label: 'width', value: width, set: (width) => change({ width }), ...side }),
        numberField(this, { label: 'height', value: height, set: (height) => change({ height }), ...side }),
        selectField(
          this,
          { label: 'frameRate', value: `${fps}`, set: (fps) => change({ fps: +fps }) },
          rates,
        ),
        colorField(this, { label: 'background', value: color, set: (color) => change({ color }) }),
      ]}
      <mm-button name="addCaptions" labelled @click=${this.startCaptions}></mm-button>
      <p class="muted">${this.phrase('selectToEdit')}</p>`
  }
}

define('mm-mash-form', MashForm)
