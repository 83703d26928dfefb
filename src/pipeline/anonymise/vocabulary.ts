const setOf = (words: string): Set<string> => new Set(words.trim().split(/\s+/));

/** Words that scanners, radiographers and our own sentences use. Some are also somebody's name. */
export const VOCABULARY = setOf(`
  siemens healthineers healthcare ge general electric medical system systems philips toshiba canon hitachi fujifilm
  united imaging uih neusoft samsung marconi picker elscint shimadzu varian adac neurologica planmed carestream mec
  somatom definition edge flash force drive sensation emotion perspective scope spirit volume zoom naeotom alpha go top
  up all now pro plus biograph symbia syngo discovery revolution lightspeed brightspeed hispeed optima brivo evo apex
  frontier maxima ascend ultra elite select brilliance ingenuity incisive iqon gemini big bore core access spectral
  aquilion prime one lightning genesis precision alexion asteion activion scenaria supria open dual energy source

  ct cta pet original derived primary secondary axial localizer helical helix spiral sequence sequenced mode scan cine
  reformatted average mip mpr vrt standard std soft tissue bone boneplus lung detail chest sharp smooth body head
  medium large small filter wedge flat none normal routine fine high low dose window full hu us angular kv ma mm cm
  aluminum copper tin titanium mixed iterative imr idose asir safire admire aidr imar mar omar ax cor sag coronal
  sagittal thin thick native contrast scout topogram surview phantom phantoms dosimetry iec trauma preop postop

  volumetric scano scanoscope dynamic cardiac gated gating fluoro perfusion prospective retrospective segment
  burst stationary constant angle free modulation longitudinal temporal organ auto smart care zec doseright pulsing
  reformat resampled recon projection mean minip addition subtraction monochromatic snrg ecg gsi
  specific removed fractional value based modified atomic number electron density effective zeff effz iodine water
  calcium uric acid material basis decomposition virtual unenhanced vnca casupp suppressed suppression mono monoe
  monoenergetic semar smar smartmar slab blood flow rcbf rcbv rmtt tmax overlay mgml stopping power parametric
  molybdenum rhodium niobium europium lead silver gold air carbon teflon

  cspine tspine lspine sspine ctspine tlspine lsspine headneck neckchest chestabdomen chestabdpelvis abdomenpelvis
  neckchestabdomen neckchestabdpelv upperarm forearm upperlimb lowerlimb acjoint scjoint axilla sternum rib thigh femur
  finger thumb breast aorta mediastinum kidney pancreas colon esophagus bladder prostate face jaw orbit sinus trunk
  shoulder shoulders elbow thorax arm upper extremity humerus humeral scapula clavicle glenoid acromion neck spine
  abdomen pelvis hip knee leg foot ankle hand wrist heart liver brain skull whole wholebody back left right both side
  bilateral contralateral prosthesis implant arthro arthrography control other
  epaule epaules coude bras omoplate droite droit dte gauche os mou mous parties scanner arthroscanner prothese sans
  avec controle poumon mediastin schulter ellbogen ellenbogen oberarm rechts links knochen weichteil nativ kontrolle
  spalla gomito torace destra sinistra osso protesi

  hospital hopital spital klinik klinikum clinic clinique ospedale university universitaire centre center institut
  institute department service radiology radiologie radiologia imagerie emergency urgences street road avenue route
  chemin strasse saint unknown anonymous anonymized pacs

  a an and are as at be but by case complete date day degrees description do does for from gap has have held hold image
  images in is it its kernel label last long made may more name new no not of on only or out over patient position
  read reason says see series set short slice slices so stack stage step study sure than that the this to two was will
  with without word
`);

/** Parts of a name that are no name by themselves. */
export const PARTICLES = setOf(`
  al bin by da das de dei del della den der des di do dos du el la le les st ten ter van vom von zu zur
  dr prof pr med md phd mr mrs ms mme herr frau jr sr
`);
