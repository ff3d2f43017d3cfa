/** The one shipped scene that takes minutes, cut to two of its thousand sites. */
export function shortened(name, scene) {
  if (name !== "europa-million-years") return scene;
  return { ...scene, sweep: { "site.latitude": [0, 60] } };
}
