import { InputError } from '../../../lib/errors.ts'

const drawing =
  /^(svg|g|defs|symbol|use|title|path|rect|circle|ellipse|line|polyline|polygon|text|tspan|clipPath|mask|(linear|radial)Gradient|stop)$/
const paint = /^(fill|stroke|stop|opacity|color)/

/** Whether a value may name anything outside its own document. A backslash could disguise `url`. */
function reachesOut(value: string): boolean {
  return /\\|url\((?!['"]?#)/i.test(value)
}

/** Copies what draws, and nothing that could run, load a file or style the page. */
function copy(source: Element): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', source.localName)
  for (const { localName: name, value } of source.attributes) {
    const unsafe = /^on|:|^(xmlns|xlink|base|class|part|slot|tabindex|autofocus)$/i.test(name)
    if (unsafe || reachesOut(value) || (name === 'href' && !value.startsWith('#'))) continue
    if (name !== 'style') element.setAttribute(name, value)
  }
  for (const rule of source.getAttribute('style')?.split(';') ?? []) {
    const [name = '', value = ''] = rule.split(':').map((half) => half.trim())
    if (paint.test(name) && !reachesOut(value)) element.style.setProperty(name, value)
  }
  for (const child of source.childNodes)
    if (child instanceof Text) element.append(child.data)
    else if (child instanceof Element && drawing.test(child.localName)) element.append(copy(child))
  return element
}

export function parseSvg(markup: string, name: string): SVGElement {
  // The HTML parser forgives a missing namespace, as pages do. Its document is inert: nothing in it runs or loads.
  const source = new DOMParser().parseFromString(markup, 'text/html').querySelector('body > svg')
  if (!source) throw new InputError(`${name} is not SVG`)
  const svg = copy(source)
  const [width, height] = ['width', 'height'].map((side) => parseFloat(svg.getAttribute(side) ?? ''))
  if (width && height && !svg.hasAttribute('viewBox')) svg.setAttribute('viewBox', `0 0 ${width} ${height}`)
  return svg
}
