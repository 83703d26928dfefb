// The words that scanners write. All lists of this folder are in lower case, without accents.

export const MAKERS = `
  siemens healthineers healthcare ge gems gehc general electric medical system systems devices philips toshiba canon
  hitachi fujifilm united imaging uih neusoft samsung marconi picker elscint shimadzu varian adac neurologica planmed
  carestream mec cms inc ltd gmbh corp corporation elekta curvebeam mindways
  somatom definition edge flash force drive sensation emotion perspective scope spirit volume zoom naeotom alpha go top
  up all now pro plus as cite ceed confidence esprit biograph mct truepoint vision horizon symbia intevo syngo via som
  discovery revolution lightspeed brightspeed hispeed prospeed optima brivo evo apex frontier maxima ascend ultra elite
  select vct qx hd rt st ste lightspeedverrel sles hde mw mwhl
  brilliance ingenuity incisive iqon ict mx gemini tf vereos big bore core access spectral pinnacle xio cerr
  aquilion prime one lightning genesis precision alexion asteion activion serve exceed insight scenaria supria eclos
  uct neuviz verity onsight open dual energy source
  manufacturer model scanner software version unknown anonymous anonymized generated`;

export const TECHNIQUE = `
  ct cta pet spect original derived primary secondary axial localizer helical helix spiral spi seq sequence sequenced mode
  scan cine reformatted average avg mip mpr vrt ref standard std stnd soft tissue bone boneplus lung detail chest sharp
  vsharp smooth body head medium large small filter wedge flat bowtie none normal routine fine high low dose window win
  full hu hounsfield houndsfield unit units us od ed edw pct mod hnsf angular kv ma mm cm ml mg ug cc
  aluminum copper tin titanium molybdenum rhodium niobium europium lead silver gold air carbon teflon mixed
  iterative imr idose asir safire admire iris aidr aice pique dlir qir fbp imar mar omar semar smar smartmar
  ax cor sag coronal sagittal thin thick native contrast scout topogram topo surview scano scanoscope volumetric
  phantom phantoms dosimetry iec dynamic cardiac gated gating fluoro perfusion prospective retrospective segment burst
  stationary constant angle free modulation longitudinal temporal organ auto smart care zec doseright dom acs pulsing
  xy xyz ec off on yes no tm ffs reformat resampled recon projection mean minip addition subtraction monochromatic snrg
  ecg gsi de dect vmi vue vnc vnca mat specific removed fractional value based modified atomic number electron density
  effective eff zeff effz iodine water calcium uric acid material basis decomposition virtual unenhanced casupp
  suppressed suppression mono monoe monoenergetic slab blood flow rcbf rcbv rmtt tmax overlay mgml stopping power
  parametric other csa dpr mpp sbi rtd add sub otom prop wt 
  ca cb cc cd ea eb ec ua ub uc ud ya yb yc yd ye yf xca xcb xcc xcd chst detl
  sp idt edition revo gmp qin coreload somaris chess tsx apps sn fil count csaparallel mas kvp kev matrix
  num min max sec percent ratio det ab sum comp parallel res rot lossy lossless`;

/** BodyPartExamined has these. */
export const BODY_PARTS = `
  cspine tspine lspine sspine ctspine tlspine lsspine headneck neckchest chestabdomen chestabdpelvis abdomenpelvis
  neckchestabdomen neckchestabdpelv upperarm forearm upperlimb lowerlimb acjoint scjoint axilla sternum rib thigh femur
  finger thumb breast aorta mediastinum kidney pancreas colon esophagus bladder prostate face jaw orbit sinus trunk
  shoulder shoulders elbow thorax arm upper extremity humerus humeral scapula clavicle glenoid acromion neck spine
  abdomen pelvis hip knee leg foot ankle hand wrist heart liver brain skull whole wholebody back left right both
  epaule epaules coude schulter ellbogen ellenbogen oberarm spalla gomito torace`;
