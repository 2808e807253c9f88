import { numberIn } from './attributes.js';
import { all, descendants, type Node } from './document.js';
import { type Findings, fault } from './location.js';

/** SSP has no step size, so each tool writes its own: the annotation's type, its element, and the attribute. */
const STEPS: readonly (readonly [string, string, string])[] = [
  ['com.opensimulationplatform', 'FixedStepAlgorithm', 'baseStepSize'],
  ['com.opensimulationplatform', 'StepSizeHint', 'value'],
  ['com.avl.model.connect.ssp.task', 'Task', 'deltaTime'],
  ['com.avl.model.connect.ssp.component', 'Component', 'deltaTime'],
  ['org.openmodelica', 'FixedStepMaster', 'stepSize'],
  ['org.openmodelica', 'VariableStepMaster', 'maximumStepSize'],
  ['org.openmodelica', 'VariableStepSolver', 'maximumStepSize'],
];

/** OpenMCx's annotations of these types change which values a connector or a connection carries. */
const REWIRING = ['com.avl.model.connect.ssp.port', 'com.avl.model.connect.ssp.connection'];
const REWIRING_ATTRIBUTES = ['startIndex', 'nameInModel', 'scale', 'offset', 'min', 'max', 'default'];

/**
 * Reads an element's annotations, and returns the step that they give. SSP lets a tool pass over the others,
 * which happens with a warning, unless that is known to give wrong results.
 */
export function readAnnotations(node: Node | undefined, findings: Findings): number | undefined {
  let step: number | undefined;
  for (const annotation of all(node, 'Annotations', 'Annotation')) {
    const { type = '' } = annotation.attributes;
    for (const leaf of descendants(annotation).filter(isContent)) {
      const rewiring = REWIRING.includes(type) && REWIRING_ATTRIBUTES.find((key) => key in leaf.attributes);
      if (rewiring) {
        throw fault(
          leaf.at,
          `OpenMCx's "${rewiring}" is not supported. Connect the FMU's own variables instead.`,
        );
      }
      const attribute = STEPS.find(([tool, name]) => tool === type && name === leaf.name)?.[2];
      const found = attribute === undefined ? undefined : numberIn(leaf, attribute);
      if (found !== undefined && found <= 0) throw fault(leaf.at, `"${attribute}" must be more than zero.`);
      step ??= found;
      if (found === undefined) findings.warn(leaf.at, `an annotation of type "${type}" is not applied.`);
      else if (leaf.attributes.stepType === 'sequential') {
        findings.warn(leaf.at, 'stepType="sequential" is not applied: the FMUs step side by side.');
      }
    }
  }
  return step;
}

/** An element without attributes of its own only groups others. */
function isContent({ attributes }: Node): boolean {
  return Object.keys(attributes).some((name) => !name.startsWith('xmlns'));
}
