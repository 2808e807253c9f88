import { type Profile, profileOf } from '../../plan/profile.js';
import type { Placement } from '../placement.js';
import type { Site } from '../site.js';

/** The same placement, telling its profile each time all its simulators' hosts have measured more. */
export function profiled(
  placement: Placement,
  earlier: Profile | undefined,
  onProfile: (profile: Profile, site: Site) => void,
): Placement {
  const report = (site: Site): void => {
    const { graph, timeline, crew } = site;
    const { simulators } = crew;
    if (!graph || !simulators.every(({ costs }) => costs)) return;
    const pace = Math.max(...simulators.map(({ costs }) => costs?.pace ?? 0));
    const hosts = crew.posts.flatMap(({ costs }) => costs ?? []);
    onProfile(profileOf(graph, timeline, hosts, { ...fading(earlier?.paces), [placement.name]: pace }), site);
  };
  return {
    ...placement,
    finish: (site) => {
      site.onCosts = () => report(site);
      return placement.finish(site);
    },
  };
}

/** Threads may have been slow only because the machine was busy, so each later run makes less of that. */
function fading({ inline, threads }: Profile['paces'] = {}): Profile['paces'] {
  return { inline, threads: threads && threads * 0.85 };
}
