// Refreshes a ground whose properties depend on temperature or time. Each interval takes them at its middle, and at
// the temperature predicted for the stage, which keeps the schemes second order.
import constants::{NODES, TEAM, STATE_FAULT, PROFILE_REACH, PROFILE_UPPER_VOLUME, PROFILE_LOWER_VOLUME};
import generated::{conductivity, heat_capacity, heating};
import package::column::ground::{ground, predicted};
import package::column::records::{address, profile, state};
import package::column::stepping::Stage;
import package::column::team::{rank, synchronise};
import package::column::timeline::Moment;
import package::real::real;

// Per cubic metre, in each interval.
struct Contents { capacity: real, heating: real }

@if(CYCLIC) var<workgroup> contents: array<Contents, NODES>;
@else var<private> contents: array<Contents, NODES>;

fn refresh_properties(member: u32, surface: u32, moment: Moment, stage: Stage) {
  var fault_temperature: real = 0.0;
  var fault_interval: real = -1.0;
  synchronise();
  for (var j = rank; j < NODES - 1u; j += TEAM) {
    let T = 0.5 * (predicted(surface + j, stage) + predicted(surface + j + 1u, stage));
    let k = conductivity(moment, j, T);
    let c = heat_capacity(moment, j, T);
    ground.conductance[surface + j] = k * profile(PROFILE_REACH, j);
    contents[j] = Contents(c, heating(moment, j, T));
    let sound = k > 0.0 && c > 0.0;
    fault_temperature = select(T, fault_temperature, sound);
    fault_interval = select(real(j), fault_interval, sound);
  }
  // Only the first fault is kept. Each invocation has its own place for it, so the team does not race.
  if (fault_interval >= 0.0) {
    let place = STATE_FAULT + 2u * rank;
    if (state[address(place, member)] == 0.0) {
      state[address(place, member)] = fault_interval + 1.0;
      state[address(place + 1u, member)] = fault_temperature;
    }
  }
  synchronise();
  for (var i = rank; i < NODES; i += TEAM) {
    // The last interval is a dummy without volume. It also stands in above the surface.
    let above = select(i - 1u, NODES - 1u, i == 0u);
    let upper = profile(PROFILE_LOWER_VOLUME, above);
    let lower = profile(PROFILE_UPPER_VOLUME, i);
    ground.capacity[surface + i] = upper * contents[above].capacity + lower * contents[i].capacity;
    ground.heating[surface + i] = upper * contents[above].heating + lower * contents[i].heating;
  }
}
