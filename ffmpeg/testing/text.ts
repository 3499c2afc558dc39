import fc from 'fast-check'

const awkward = [...`'"\\:,;[]=-|%$\`*?#&(){}~!@ \t\r\n.aZ9é字🎬`, 'file:', 'pipe:', 'subfile,', "\\'", '--']

/** Text that is mostly characters which mean something to FFmpeg or to a shell. */
export const anyText = fc.array(fc.constantFrom(...awkward), { maxLength: 10 }).map((parts) => parts.join(''))
