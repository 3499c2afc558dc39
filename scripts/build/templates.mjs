/** Substitutions and quoted text stay as they are. */
function shrinkCss(css) {
  const pieces = css.replace(/\/\*.*?\*\//gs, '').split(/(\$\{[^}]*\}|'[^']*'|"[^"]*")/)
  const shrink = (piece) =>
    piece
      .replace(/\s+/g, ' ')
      .replace(/ ?([{};,]) ?|(:) (?!;)/g, '$1$2')
      .replaceAll(';}', '}')
  return pieces.map((piece, index) => (index % 2 ? piece : shrink(piece))).join('')
}

/** A minifier cannot know that the space in Lit's templates means nothing. */
export function shrinkTemplates(source) {
  if (!/\b(html|css)`/.test(source)) return source
  return source
    .replace(/\bcss`([^`]*)`(?=[,\n\]])/g, (_, css) => `css\`${shrinkCss(css)}\``)
    .replace(/^ +/gm, '')
}
