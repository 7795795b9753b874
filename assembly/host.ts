// The one call out to the host. It throws to stop a kernel whose time is up, so a kernel that ticks keeps
// no state that must outlive it.

@external('host', 'tick')
declare function tick(): void;

/** Lets the host look at the clock once in 65,536 steps. */
@inline
export function tickAt(step: i32): void {
  if ((step & 0xffff) == 0xffff) tick();
}
