const withoutBlocks = (markdown) => markdown.replace(/^ *```.*?^ *```$/gms, '');

/** The targets of a page's links and images, but for those with a scheme. */
export function relativeLinks(markdown) {
  const prose = withoutBlocks(markdown).replace(/`[^`]*`/g, 'code');
  return Array.from(
    prose.matchAll(/\]\(([^)\s]*)|^\[[^\]]+\]: +(\S+)/gm),
    ([, inline, defined]) => inline ?? defined,
  ).filter((target) => !/^[a-z]+:/.test(target));
}

/** The anchors of a page's headings, as GitHub makes them. */
export function anchors(markdown) {
  const slugs = Array.from(withoutBlocks(markdown).matchAll(/^#+ +(.*)/gm), ([, heading]) =>
    heading
      .replace(/\]\([^)]*\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, at) => {
    const earlier = slugs.slice(0, at).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}
