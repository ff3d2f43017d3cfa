/** One record as each potentiostat would write it. Points are [time, potential, current] in SI. */

const comma = (text) => text.replaceAll(".", ",");
const rows = (points, spell) => points.map(spell).join("\n");
const exponential = (value) => value.toExponential(5).toUpperCase();

export const writers = {
  "CH Instruments": (points, rate) =>
    `May 4, 2020   09:00:00\nCyclic Voltammetry\nInstrument Model:  CHI660E\n\nInit E (V) = 0.3\nScan Rate (V/s) = ${rate}\nSegment = 4\n\nSegment 1:\nEp = -0.03V\nip = -1.0e-6A\n\nPotential/V, Current/A\n\n${rows(points, ([, E, I]) => `${E.toFixed(3)}, ${I.toExponential(5)}`)}\n`,
  Gamry(points, rate) {
    const table = (name, part) =>
      `${name}\n\tPt\tT\tVf\tIm\tSig\tOver\n\t#\ts\tV vs. Ref.\tA\tV\tbits\n${rows(part, ([t, E, I], i) => `\t${i}\t${comma([t + 0.1, E, I, E].map(exponential).join("\t"))}\t...........`)}\n`;
    const rest =
      "OCVCURVE\tTABLE\t1\n\tPt\tT\tVf\n\t#\ts\tV vs. Ref.\n\t0\t0,25\t3,1E-001\nEOC\tQUANT\t0,31\tOpen Circuit (V)\n";
    const half = points.length >> 1;
    return `EXPLAIN\nTAG\tCV\nSCANRATE\tQUANT\t${comma(exponential(1000 * rate))}\t&Scan Rate (mV/s)\n${rest}${table("CURVE1\tTABLE", points.slice(0, half))}${table("CURVE2\tTABLE", points.slice(half))}`.replaceAll(
      "\n",
      "\r\n",
    );
  },
  "BioLogic EC-Lab": (points) =>
    Buffer.from(
      `EC-Lab ASCII FILE\nNb header lines : 6   \n\nElectrode surface area : 0,1 cm²\n\nmode\tox/red\ttime/s\tcontrol/V\tEwe/V\t<I>/mA\t(Q-Qo)/C\t\n${rows(points, ([t, E, I]) => comma(`2\t0\t${[t + 3, E, E, 1000 * I, 0].map(exponential).join("\t")}`))}`,
      "latin1",
    ),
  PalmSens: (points) =>
    Buffer.from(
      `\ufeffDate and time:,2020-05-04 09:00:00\r\nNotes\r\n,,\r\nScan 1,,Blank\r\nDate and time measurement:,2020-05-04 09:00:00,Date and time measurement:,2020-05-04 09:05:00,\r\nV,µA,V,µA\r\n${rows(points, ([, E, I], i) => `${E.toFixed(3)},${(1e6 * I).toPrecision(6)},${i < 9 ? `${E.toFixed(3)},0` : ","}`)}\r\n\ufeff`,
      "utf16le",
    ),
  "Autolab NOVA": (points) =>
    `Potential applied (V);Time (s);WE(1).Current (A);WE(1).Potential (V);Index;Current range\n${rows(points, ([t, E, I], i) => `${[E, t + 7, I, E].map(exponential).join(";")};${i + 1};100 µA`)}\n`,
  DigiSim: (points, rate) =>
    `source program: DigiSim for Windows\nprogram version: 3.03\nfile type: CV\n\nexperimental parameters:\nEstart (V): 0.3\nv (V/s): ${rate}\n\nexperimental CV curve:\nnumber of E(V), I(A) couples: ${points.length}\n${rows(points, ([, E, I]) => `${E.toFixed(3)}, ${I.toExponential(5)}`)}\n`,
  "plain columns": (points) => `${rows(points, ([, E, I]) => `${E.toFixed(3)}\t${I.toExponential(5)}`)}\n`,
};
