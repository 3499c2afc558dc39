import type { MediaMasherOptions } from './types.ts'

export const defaultUrls = { phrases: './client/json/phrases.json', icons: './client/json/icons.json' }

export function createOptions(): MediaMasherOptions {
  return {
    element: {
      ...defaultUrls,
      phrase: { record: {}, request: '' },
      icon: { prefix: '', record: {}, request: '' },
    },
    sync: {},
    apis: { apiOptions: [] },
    plugins: {},
    get phrase() {
      return this.element.phrase
    },
    set phrase(phrase) {
      this.element.phrase = phrase
    },
    get icon() {
      return this.element.icon
    },
    set icon(icon) {
      this.element.icon = icon
    },
  }
}
