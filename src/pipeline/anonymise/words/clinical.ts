// The words that people type in descriptions. A word that is a common surname too, such as Long or Petit, is left out
// unless a description cannot do without it.

const ENGLISH = `
  shldr joint glenohumeral gleno acromioclavicular acromio sternoclavicular clavicular scapular scapulo coracoid labrum
  rotator cuff tendon muscle supraspinatus infraspinatus subscapularis deltoid deltoideus teres pectoralis trapezius latissimus triceps biceps tuberosity subacromial proximal
  distal shaft diaphysis epicondyle condyle radius radial ulna olecranon limb lower girdle ribs bones elbows wrists bodyscan skeleton skeletal
  cervical thoracic thoraco lumbar dorsal vertebra pelvic abdominal abdo abd pel tibia patella hips knees hands lungs
  pulmonary mediastinal cerebral cranial caudal anterior posterior superior inferior medial med lateral lat oblique obl transverse
  tra trans para side bilateral bilat unilateral contralateral opposite lt
  fracture fx dislocation subluxation instability arthritis osteoarthritis arthropathy necrosis tear rupture lesion
  tumor tumour metastasis infection pain defect loss erosion version nonunion malunion loosening trauma polytrauma
  prosthesis prosthetic implant arthroplasty hemiarthroplasty replacement reverse reversed anatomic total hemi stem
  stemless revision tsa rtsa atsa rsa osteosynthesis orif plate screw nail anchor spacer graft removal explant surgery
  latarjet bankart walch goutallier preop postop pre post op preoperative postoperative operative planning planned blueprint psi
  navigation control followup follow comparison outside external read study exam examination series image images
  summary report protocol research screening staging stereotaxis biopsy
  arthro arthrography arthrogram angio angiography plain enhanced non con noncon injection iv oral arterial art venous
  portal delayed phase triple biphasic bolus inspiration expiration supine prone neutral internal rotation abduction aber
  arms down raised reconstruction reformation slice slices fov resolution hr uhr metal artifact artefact reduction
  mars quantitative qct calibration densitometry bmd map marrow edema monochrom kev conventional weighted blended
  arthrex biomet depuy synthes exactech medacta tornier stryker neer hillsachs sup inf ce vol spo dmpr wb extremities thor
  antero postero supero infero anteroinferior posteroinferior fragment fragments displaced comminuted recurrent chronic acute
  fatty degeneration atrophy retraction rim cyst osteophyte retroversion inclination healing union hardware periprosthetic
  centred centered coro cap myshoulder
  days month months year years adult child emergency scanner with without wo and or of for the to in not`;

const FRENCH = `
  omoplate glene glenoide glenoidien glenoidienne humerale clavicule coracoide coiffe rotateurs tubercule tuberosite
  articulation tete col bras avant poignet main mains doigt membre superieur superieure inferieur inferieure cubitus
  olecrane radiale thoracique poumon poumons pulmonaire mediastin cou crane cerveau rachis colonne cervicale dorsale
  lombaire bassin hanche genou jambe cheville pied foie corps entier os osseux osseuse dur mou mous molle molles partie
  parties tissu tissus cote droite droit dte drt drte dt gauche gche gch bilaterale controlateral controlaterale deux ddc
  luxation instabilite arthrose omarthrose necrose tumeur douleur pseudarthrose traumatisme descellement
  prothese inversee anatomique totale arthroplastie pte ptei ptea pth ptg tige plaque vis clou ancre butee greffe
  osteosynthese ablation depose reprise changement materiel chirurgie opere operee operatoire preoperatoire
  postoperatoire planification planif bilan controle suivi examen etude serie protocole urgence urgences externe
  coudes hanches genoux pieds fantomes osteodensitometrie pie arthrotdm arthroct
  tdm tap arthroscanner arthroscan arthrographie natif injecte inj contraste pdc arteriel arterielle veineux tardif
  coupe coupes fin fines epais axiale coronale sagittale frontal frontale fenetre filtre fantome densitometrie carte iode
  anterieur anterieure posterieur posterieure laterale mediale proximale distale recidivante centree excentree deplacee
  comminutive graisseuse degenerescence atrophie usure kyste encoche consolidation periprothetique epineux sous sus
  pteg adulte mois semaines ans sans avec pas ni et ou du des la le les en pour apres`;

const GERMAN = `
  schultern gelenk gelenke blatt pfanne kopf schlusselbein schluesselbein klavikula skapula akromion rotatoren manschette
  unterarm extremitat extremitaet obere untere rippen lunge hals schadel schaedel wirbelsaule wirbelsaeule hws bws lws
  becken hufte huefte huft hueft knie fuss sprunggelenk leber ganzkorper ganzkoerper knochen weichteil weichteile
  rechts rechte rechter rechten re links linke linker linken li bds beide beidseits beidseitig gegenseite seite
  fraktur instabilitat instabilitaet nekrose lockerung endoprothese tep inverse platte schraube wechsel operiert
  praop praeop praoperativ praeoperativ postoperativ planung kontrolle verlauf untersuchung protokoll notfall
  kf osg erwachsene erwachsener monate wochen nativ km kontrast kontrastmittel arteriell venos venoes koronar schicht dunn duenn fenster rekonstruktion reko
  inverser inversen anatomische anatomischer vordere hintere proximaler proximalen distaler disloziert dislozierte rezidiv
  rezidivierende verfettung pfannenrand schockraum traumaspirale spirale zustand periprothetische
  beider kontralateral clavicula lungen schultertep prothesenplanung geplant fantom kalibrierphantom karte jod ohne mit kein keine nicht und nach vor fur fuer`;

const ITALIAN = `
  spalle scapola glena glenoidea omero omerale clavicola cuffia rotatori articolazione testa braccio avambraccio polso
  mano arto superiore inferiore toracica toraco polmone polmoni polmonare mediastino collo cranio encefalo rachide colonna
  addome bacino anca femore ginocchio caviglia piede fegato osso ossa osseo molli parti tessuti
  destra destro dx ds sinistra sinistro sx sn sin entrambe controlaterale
  frattura lussazione instabilita artrosi protesi artroprotesi endoprotesi inversa osteosintesi placca revisione
  intervento operata preoperatorio postoperatorio pianificazione controllo esame studio protocollo
  tc tac artro artrografia basale mdc contrasto arteriosa venosa assiale strato sottile finestra ricostruzione fantoccio
  ossea ossee ricostruzioni prossimale anteriore posteriore scomposta pluriframmentaria recidivante lesione rottura anatomica
  scapolo gomiti anche ginocchia politrauma artrotc fantocci mesi mappa iodio senza della del di per`;

/** The landmarks of PositionReferenceIndicator. */
const LANDMARKS = 'sn om xy ic ft rf sp ac sternal notch xiphoid iliac crest vertex';

export const CLINICAL = [ENGLISH, FRENCH, GERMAN, ITALIAN, LANDMARKS].join(' ');
