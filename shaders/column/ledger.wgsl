// Books the heat that a member's own ground gains other than from the scene's given fluxes, as the scheme counts it.
// The host adds the exact integrals of those, and compares the sum with what the ground has stored.
import constants::{NODES, STATE_LEDGER, STATE_OPENING, TEAM};
import package::column::ground::{OWN_SURFACE, temperature};
import package::column::records::{address, state};
import package::column::stepping::Stage;
import package::column::team::rank;
import package::real::real;

// In W/m² times nominal steps. The sums are in two parts, so that neither loses an increment.
struct Ledger { last: real, gained: vec2<real>, moved: vec2<real> }

var<private> ledger: Ledger;

fn open_ledger(member: u32) {
  ledger = Ledger(ledger.last, vec2<real>(0.0), vec2<real>(0.0));
  for (var i = rank; i < NODES; i += TEAM) { state[address(STATE_OPENING + i, member)] = temperature(OWN_SURFACE + i); }
}

fn book_step(exchanged: real, moved: real, stage: Stage, step: real) {
  ledger.last = exchanged * stage.tau / stage.share + (stage.gain - 1.0) * ledger.last;
  ledger.gained.x += ledger.last;
  ledger.moved.x += moved * step;
}

fn carry_ledger() {
  ledger.gained = vec2(0.0, ledger.gained.x + ledger.gained.y);
  ledger.moved = vec2(0.0, ledger.moved.x + ledger.moved.y);
}

fn load_ledger(member: u32) {
  var it: array<real, 5>;
  for (var i = 0u; i < 5u; i++) { it[i] = state[address(STATE_LEDGER + i, member)]; }
  ledger = Ledger(it[0], vec2(it[1], it[2]), vec2(it[3], it[4]));
}

fn store_ledger(member: u32) {
  var it = array(ledger.last, ledger.gained.x, ledger.gained.y, ledger.moved.x, ledger.moved.y);
  for (var i = 0u; i < 5u; i++) { state[address(STATE_LEDGER + i, member)] = it[i]; }
}
