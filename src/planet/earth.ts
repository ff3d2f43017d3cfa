/** The Sun from the Earth on a date, after Blanco-Muriel et al. (2001). Good to 0.02° for decades around 2000. */
import { degree } from "../constants.ts";

export interface SunPosition {
  /** Degrees, without refraction. The azimuth runs clockwise from north. */
  zenithAngle: number;
  azimuth: number;
  /** AU */
  distance: number;
}

const eccentricity = 0.0167;
/** The Earth's radius in AU. */
const parallax = 6371.01 / 149597890;

/** `days` count from J2000, in UT; the longitude is east, in degrees. */
export function sunFromEarth(days: number, latitude: number, longitude: number): SunPosition {
  const node = 2.1429 - 0.0010394594 * days;
  const anomaly = 6.24006 + 0.0172019699 * days;
  const centre = 0.03341607 * Math.sin(anomaly) + 0.00034894 * Math.sin(2 * anomaly);
  const ecliptic = 4.895063 + 0.017202791698 * days + centre - 0.0001134 - 0.0000203 * Math.sin(node);
  const obliquity = 0.4090928 - 6.214e-9 * days + 0.0000396 * Math.cos(node);
  const rightAscension = Math.atan2(Math.cos(obliquity) * Math.sin(ecliptic), Math.cos(ecliptic));
  const declination = Math.asin(Math.sin(obliquity) * Math.sin(ecliptic));
  const siderealHours = 6.6974243242 + 0.0657098283 * days + 24 * ((days + 0.5) % 1);
  const hourAngle = (15 * siderealHours + longitude) * degree - rightAscension;

  const [sine, cosine] = [Math.sin(latitude * degree), Math.cos(latitude * degree)];
  const meridian = Math.cos(declination) * Math.cos(hourAngle);
  const east = -Math.cos(declination) * Math.sin(hourAngle);
  const north = cosine * Math.sin(declination) - sine * meridian;
  const zenith = Math.atan2(Math.hypot(east, north), sine * Math.sin(declination) + cosine * meridian);
  return {
    zenithAngle: (zenith + parallax * Math.sin(zenith)) / degree,
    azimuth: (Math.atan2(east, north) / degree + 360) % 360,
    distance: (1 - eccentricity ** 2) / (1 + eccentricity * Math.cos(anomaly + centre)),
  };
}
