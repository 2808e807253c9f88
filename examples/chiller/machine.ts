const CORES = 12;
const CORES_PER_VM = 6;
const WATTS = { idle: 97, oneCore: 128, full: 220 };

/** A physical machine of the paper's table 1. */
export class Machine {
  isOn = true;
  vms = 0;

  get hasRoom(): boolean {
    return (this.vms + 1) * CORES_PER_VM <= CORES;
  }

  get watts(): number {
    if (!this.isOn) return 0;
    if (this.vms === 0) return WATTS.idle;
    return WATTS.oneCore + ((WATTS.full - WATTS.oneCore) * (this.vms * CORES_PER_VM - 1)) / (CORES - 1);
  }
}
