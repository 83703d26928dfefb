// The words by which ImageType and a series description name an image that was computed from another.
import { vocabulary } from './words.js';

const MATERIALS =
  `WATER, EAU, WASSER, ACQUA, CALCIUM, KALZIUM, CALCIO, HAP, HYDROXYAPATITE, FAT, IRON, IODINE, IODE, JOD,
  IODIO`.split(/,\s*/);
const isIodine = (material: string): boolean => /^(IOD|JOD)/.test(material);

/** GE names a density by its pair of materials, as in Iodine(Water). The first is the one that it shows. */
const pairsOf = (firsts: string[]): string =>
  firsts.flatMap((first) => MATERIALS.filter((other) => other !== first).map((other) => `${first} ${other}`)).join();

const frenchMapsOf = (subject: string): string =>
  ['CARTE*', 'CARTO*'].flatMap((map) => ['', 'D', 'DE', 'DU', 'DE L'].map((of) => `${map} ${of} ${subject}`)).join();

/** From the most specific to the least. */
const MAPS = {
  'virtual non-contrast image': `VNC, VUE, VIRTUAL NON CONTRAST, VIRTUAL NONCONTRAST, VIRTUAL NON CON, VIRTUAL NC,
    VIRTUAL UNENHANCED, VIRTUAL NON ENHANCED, VIRTUAL NATIV*, IODINE REMOV*, IODINE SUPPRESS*, SANS CONTRASTE VIRTUEL*,
    SANS INJECTION VIRTUEL*, SANS IODE VIRTUEL*, SANS IV VIRTUEL*, NON CONTRASTE VIRTUEL*, NON INJECT* VIRTUEL*,
    NATIF VIRTUEL, NATIVE VIRTUELLE, VIRTUEL* SANS, VIRTUEL* NON CONTRAST*, VIRTUEL* NON INJECT*, VIRTUEL* NATI*,
    VIRTUEL* OHNE, VIRTUALE SENZA, BASALE VIRTUALE, SENZA CONTRASTO VIRTUALE, SENZA MDC VIRTUALE`,
  'virtual non-calcium image': `VNCA, VNCAL, VIRTUAL NON CALCIUM, VIRTUAL NONCALCIUM, VIRTUAL NON CA, CA SUPP*, CASUPP*,
    CALCIUM SUPP*, CALCIUM REMOV*, CALCIUM SUBTR*, SANS CALCIUM, NON CALCI* VIRTUEL*, SUPPRESSION CALCI*,
    SUPPRESSION DU CALCIUM, SUPPRESSION DE CALCIUM, KALZIUMSUPP*, KALZIUMSUBTR*, KALZIUMUNTERDR*, VIRTUEL* NON CALCI*,
    VIRTUEL* NON KALZIUM, SOPPRESSIONE CALCIO, SOPPRESSIONE DEL CALCIO, SENZA CALCIO, BONE MARROW MAP, EDEMA MAP`,
  'iodine map': `IODINE MAP*, IODINEMAP, IODINE DENS*, IODINE OVERLAY, IODINE CONC*, IODINE NO WATER, IODINE ONLY,
    IODINE QUANT*, IODINE IMAGE*, ${frenchMapsOf('IOD*')}, DENSITE IOD*, DENSITE D IOD*,
    DENSITE EN IOD*, CONCENTRATION IOD*, CONCENTRATION EN IOD*, IODE SANS EAU, IODE MAP, JOD MAP, JODMAP, JODKART*,
    IODKART*, JOD KART*, IOD KART*, JODBILD*, JODDICHTE, IODDICHTE, JODKONZ*, JODVERTEILUNG*, MAPP* IOD*, MAPP* DI IOD*,
    MAPP* DELLO IOD*, DENSITA IOD*, DENSITA DI IOD*, DENSITA DELLO IOD*, ${pairsOf(MATERIALS.filter(isIodine))}`,
  'electron density map': `ELECTRON DENS*, ELECTRONDENS*, EDW, RHO Z, RHOZ, DIRECT DENSITY, DIRECTDENSITY,
    DENSITE ELECTRON*, DENSITE D ELECTRON*, DENSITE DES ELECTRON*, ELEKTRONENDICHTE*, ELEKTRONEN DICHTE, DENSITA ELETTRON*`,
  'effective atomic number map': `ZEFF, Z EFF*, EFF Z, EFFZ, EFFECTIVE Z, EFF ATOMIC*, ATOMIC NUM*, NUMERO ATOMI*,
    NOMBRE ATOMIQUE, ORDNUNGSZAHL, KERNLADUNGSZAHL, EFFEKTIV* Z, Z EFFICACE`,
  'perfusion map': `CBF, CBV, RCBF, RCBV, MTT, RMTT, TTP, TMAX, PBV, BLOOD FLOW, BLOOD VOLUME, MEAN TRANSIT, TIME TO PEAK,
    PERFUSION MAP*, ${frenchMapsOf('PERFUSION')}, VOLUME SANGUIN, DEBIT SANGUIN, PERFUSIONSKART*, BLUTFLUSS,
    BLUTVOLUMEN, MAPP* PERFUSION*, MAPP* DI PERFUSION*, VOLUME EMATICO, FLUSSO EMATICO`,
  'material map': `MAT SPECIFIC, MAT FRACTIONAL, MAT VALUE BASED, MATERIAL DENS*, MATERIAL DECOMP*, MATERIAL MAP,
    MATERIAL SPECIFIC, BASIS MATERIAL, GSI MD, WATER DENS*, WATER MAP, CALCIUM DENS*, CALCIUM MAP, FAT MAP, FAT FRACTION,
    URIC ACID, URATE MAP, ACIDE URIQUE, ${frenchMapsOf('EAU')}, ${frenchMapsOf('CALCI*')},
    DENSITE DE MATERIAU*, DENSITE MATERIAU*, HARNSAURE*,
    HARNSAEURE*, MATERIALDICHTE*, MATERIALZERLEG*, ACIDO URICO, DENSITA MATERIAL*, DENSITA DEL MATERIALE, MAPP* CALCIO,
    ${pairsOf(MATERIALS.filter((material) => !isIodine(material)))}`,
  'material-modified image': 'MAT REMOVED, MAT MODIFIED',
  'subtraction image': 'SUBTRACTION, SOUSTRACTION, SUBTRAKTION, SOTTRAZIONE',
  'computed map': 'SBI, SPECTRAL BASE, STOPPING POWER, DIRECT SPR, PARAMETRIC MAP, CARTE PARAMETRIQUE',
};

export type MapName = keyof typeof MAPS;
export const MAP_NAMES = Object.keys(MAPS) as MapName[];
export const findMaps = vocabulary(MAPS);

/** These name a map, unless the words around them speak of an injection. */
export const findBareMaps = vocabulary<'iodine map' | 'electron density map'>({
  'iodine map': 'IODINE',
  'electron density map': 'RHO',
});

/** These are said of true CT as well, and name a map only on an image that is known to be computed. */
export const findPossibleMaps = vocabulary<'iodine map' | 'perfusion map'>({
  'iodine map': 'IODE, IOD, JOD, IODIO',
  'perfusion map': 'PERFUSION, PERFUSIONE',
});

/** The terms of PS3.3 C.8.16.1.4 for how an image was computed. They count in ImageType alone. */
export const findOperations = vocabulary({
  projection: 'MAXIMUM, MINIMUM, MAX IP, MIN IP',
  arithmetic: 'ADDITION, DIVISION, MULTIPLICATION, STD DEVIATION',
});

export const findContext = vocabulary({
  injection: `CONTRAST*, KONTRAST*, INJ*, INIEZ*, IV, KM, MDC, PDC, PRODUIT, ARTHRO*, ARTRO*, ALLERG*, BOLUS, ML, CC,
    ENHANCED, ORAL, INTRA*`,
  spectral: `DECT, DUAL ENERG*, DOUBLE ENERGIE, BI ENERGIE, DOPPIA ENERGIA, SPECTRAL*, SPEKTRAL*, SPETTRAL*, GSI`,
  reformat: 'MPR, REFORMAT*, RECON*',
});

export const findProcessing = vocabulary({
  projection: `MIP, MIPS, MINIP, MIN IP, M IP, MAXIP, MAX IP, THINMIP, THICKMIP, MAX* INTENSITY, MIN* INTENSITY,
    INTENSITE MAX*, INTENSITE MIN*, MAXIMUMINTENSIT*, MINIMUMINTENSIT*, MAXIMALINTENSIT*, MAXIMALE INTENSIT*,
    MASSIMA INTENSITA, MINIMA INTENSITA`,
  slab: `THICK, SLAB, SLABS, THICKSLAB, EPAIS, EPAISSE, EPAISSES, DICK, DICKE SCHICHT*, DICKSCHICHT*, SPESSO, SPESSA, SPESSE`,
  average: 'AVG, AVERAGE, AVERAGED, AVIP, AV IP, AVE IP, AIP, MEAN, MOYENNE, MITTELWERT, GEMITTELT, MEDIA',
  metal: `MAR, MARS, IMAR, I MAR, OMAR, O MAR, SEMAR, SMAR, SMART MAR, SMARTMAR, HIMAR, HI MAR, METAL ART* RED*,
    METAL ART* CORR*, METAL RED*, RED* ARTEFACT*, RED* D ARTEFACT*, RED* DES ARTEFACT*, ANTI ARTEFACT*,
    METALLARTEFAKTRED*, METALLARTEFAKTKORR*, METALLARTEFAKT RED*, ARTEFAKTRED*, RID* ARTEFATT*, RID* DEGLI ARTEFATT*`,
  monoenergetic: `VMI, KEV, MONOE, MONO E, MONOENERG*, MONO ENERG*, MONOCHROMAT*, MONOCROMAT*, MONO PLUS, MONOPLUS,
    GSI MONO`,
});

/** The units of PS3.3's Rescale Type and of UCUM that are not Hounsfield's, with the map that each implies. */
export const UNITS: { pattern: RegExp; map: MapName; unit: string }[] = [
  { pattern: /^(MGML|MG\/(ML|CC|CM\^?3))\*?$/, map: 'material map', unit: 'mg/ml' },
  { pattern: /^100 ?UG\/(ML|CC|CM\^?3)$/, map: 'material map', unit: '0.1 mg/ml' },
  { pattern: /^(Z[_ ]?EFF|129320)$/, map: 'effective atomic number map', unit: 'Z' },
  { pattern: /^(ED|10[*^]23 ?\/ML)$/, map: 'electron density map', unit: '10^23/ml' },
  { pattern: /^EDW$/, map: 'electron density map', unit: 'relative to water' },
  { pattern: /^(PCT|%|PERCENT)$/, map: 'material map', unit: '%' },
  { pattern: /^HU[_ ]?MOD|^HU\*$|^MODIFIED/, map: 'material-modified image', unit: '' },
  { pattern: /Z[_ ]?EFF|EFF.*Z\b/, map: 'effective atomic number map', unit: '' },
  { pattern: /EDW/, map: 'electron density map', unit: '' },
  { pattern: /MGML|G ?\/ ?(ML|CC|CM|L\b)/, map: 'material map', unit: '' },
  { pattern: /ML ?\/ ?[[(]?100|^(S|SEC|MS)$/, map: 'perfusion map', unit: '' },
  { pattern: /^(OD|\{RATIO\})$/, map: 'computed map', unit: '' },
];
