// The words that portals use in headers and registers: in English, German, French, Dutch, Spanish,
// Portuguese and Italian, and the commonest of the Nordic languages, Polish and Czech.

const LETTERS: Record<string, string> = { ß: "ss", ø: "o", æ: "ae", ł: "l" };

/** Lower-case words without accents, a space apart: `Zählerstand_kWh` is `zahlerstand kwh`. */
export function normalise(text: string): string {
  return text
    .slice(0, 300)
    .replace(
      /[kKM]W[hH]?(?![a-z])|Wh(?![a-z])|(?<![A-Z])[kK]?VA[rR]?h?(?![a-zA-Z])/g,
      (unit) => ` ${unit.toLowerCase()} `,
    )
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .replace(/\b([ap])\+|\+([ap])\b/g, "$1$2plus")
    .replace(/\b([ap])-(?!\w)|(?<!\w)-([ap])\b/g, "$1$2minus")
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/[ßøæł]/g, (letter) => LETTERS[letter]!)
    .replace(/[^\p{L}\d]+/gu, " ")
    .trim();
}

/** Matches any of some whole words. `*` stands for more letters, and `_` for a space. */
export function words(list: string): RegExp {
  const patterns = list.trim().split(/\s+/).join("|");
  return new RegExp(`\\b(?:${patterns.replaceAll("*", "[a-z]*").replaceAll("_", " ")})\\b`);
}

const MONTHS = [
  "jan* ene* gen* jaen*",
  "feb* fev*",
  "mar* maa* mrt mrz maer*",
  "apr* avr* abr*",
  "may* mai* mei mag* maj",
  "jun* juin giu*",
  "jul* juil* lug*",
  "aug* aou* ago*",
  "sep* set*",
  "oct* okt* ott* out*",
  "nov*",
  "dec* dez* dic* des*",
].map(words);

/** From 1 for January. 0 for a word that names no month. */
export function monthOf(name: string): number {
  const word = normalise(name.toLowerCase());
  return MONTHS.findIndex((month) => month.test(word)) + 1;
}

export const TIME = {
  any: words(`*time* *date* day ts epoch unix* utc *zeit* *datum* tag jour heure* horodat* tijd*
    fecha* hora data dia giorno ora tid* dato *aika czas start end from`),
  start: words(`start* begin* from von ab *beginn anfang debut van vanaf inicio inicial desde inizio
    dalle fra fran alku* od`),
  end: words(`end ending ended enddat* endtime* enduhr* endzeit* to until till bis *ende fin jusqu*
    tot eind* hasta final fim fine alle til slut* loppu* he`),
  /** The moment of reading a meter, which by custom closes the interval. */
  reading: words("messzeitpunkt ablesezeit* horodate horodatage"),
  zone: words(`time_?zones? zeitzonen? tijdzone tz utc_offset ^offset$ tidszon* fuseau huso fuso zona_horaria aikavyohyke
    strefa_czasowa all_times times_(are|in) timestamps_(are|in) zeitangabe* zeiten_(in|sind) zeitbasis`),
  local: words("local* lokal* ortszeit plaatselijk*"),
  /** The local clock without summer time. */
  standard:
    /^(?!.*(summer|daylight|sommer|zomer)).*\b(standard time|(normal|winter) ?(zeit|tijd|tid))\b/,
  /** Times that say when a row was made, and not what it covers. */
  clerical: words(`revis* updated created modified published registrer* received_at load_date*
    erstellt geandert`),
  year: words("^(year|yyyy|jahr|annee|jaar|ano|anno|ar|vuosi|rok)$"),
  month: words("^(month|mm|monat|mois|maand|mes|mese|manad|maned|kuukausi|miesiac)$"),
  day: words("^(day|dd|tag|jour|dag|dia|giorno|paiva|dzien)$"),
  minute: words("^(min|minute|minuut|minuto|minut|minutt)$"),
  hour: words("hours? hr he stunden? heures? uur uren horas? ora time godzin[ay] tunti timme"),
  period: words("period* interval* quarter* viertelstunde kwartier cuarto quarto slot tp"),
  duration: words(`duration length resolu* dauer duree duracion pas granularity messintervall
    interval_minutes`),
};

export const COLUMN = {
  /** A connection point. Readings of two of them never add up to one member's by themselves. */
  point: words(`nmi mprn mpan cups ean esiid esi prm pdl pod cpe cil icp ppe zahlpunkt* zaehlpunkt*
    malepunkt* maalepunkt* mittauspiste* metering_point* usage_point service_point meter_id
    messlokation* marktlokation* malo melo messpunkt* merilno_mesto point_de_livraison
    anlaggnings_?id`),
  /** Tells one home's rows from another's, but may be a name, or mean nothing outside the file. */
  owner: words("customer lclid household entity_id statistic_id member ^id$"),
  /** A device, which may be replaced. */
  serial: words(`serial* ^meter$ meter_(number|no|nr) meternummer zahlernummer zaehlernummer
    device_number compteur contador`),
  personal: words(`name address adres* account city postcode zip holder *nummer number contrat
    contract* cliente? kunde* anlage location omschrijving`),
  register: words(`*register* registre channel kanal type typ tipo *richtung direction flow richting
    sens sentido categor* obis* kennzahl rodzaj tarif* suffix malenavn con_gen grandeur* rate`),
  quality: words(`*status* statut estado stato etat *qualit* kwaliteit calidad kvalitet laatu flag
    valid* estim* *ersatzwert* metodo* method* note notes remark* comment* bemerkung* hinweis
    code_de_consommation messwert_val vraisemblance`),
  /** A column that marks, or holds, substitute values. */
  estimate: words("^estimated$ ^is_estimated$ ^estimated_usage$ ^ersatzwert*"),
  money:
    words(`cost* price* preis* prix precio preco prezzo prijs pris* hinta cena kosten kostnad* koszt* cout
    coste custo importe betrag bedrag montant charges? tax vat eur euro usd gbp aud chf cents?`),
  /** Numbers that are not the energy through the connection. */
  aside: words(`*temp* volt* v current amps? frequency hz factor pf max* min minimum peak_demand
    *reactiv* reattiv* blind* inductiv* indutiv* capaciti* capacity k?varh? k?vah? co2 carbon
    emission* percent* soc batter* *speicher* charged discharged self autocons* eigen* direkt*
    directly gemeinschaft* community ideell* *deckung anteil allocat* shared_energy energy_shared partag* condivis* compartid* gedeeld* toegewezen jalov* forecast*
    year month week* inv_ver dst count`),
  /** What is left of a flow once the grid operator has netted it, or allocated some of it. */
  remainder: words(
    "rest*(bezug|verbrauch|uberschuss|ueberschuss|lieferung|einspeisung) residu* zbilansowaniu",
  ),
  total: words("total totaal totale totals gesamt* summe sum somme suma subtotal average mean"),
  /** One of several registers or phases that add up. */
  part: words(`[tlebpf][1-9] (tari*|rate|phase|fase)_[1-9] ht nt hp hc hoch* nieder* day night dag nacht jour nuit tag dal laag
    normaal hoog piek low high normal *peak shoulder pleines creuses bas haut punta llano valle
    general* controlled* gc cl phase register_\\w+`),
  cumulative: words(`cumul* kumul* acumul* *zahlerstand *zaehlerstand *stand *standen index
    register_read* meter_read* lectura leitura lettura odometer lifetime counter`),
  /** Those of them that can mean nothing but a meter's dial. */
  dial: words(
    "*zahlerstand *zaehlerstand meterstand* register_read* meter_read* lectura leitura lettura",
  ),
  power: words(
    "power *leistung puissance poten* *vermogen moc effekt teho vykon demand pplus pminus",
  ),
  energy: words(
    `energ* *energie* electric* elektri* strom stroom volume* volum *menge profile_read*`,
  ),
  value: words(
    "value* *wert valeur valor valore waarde quantity amount reading* state maengde maara",
  ),
};

export const REMARK = {
  estimated: words(`estim* substitut* interpol* calculated derived provisional *schatzt *schaetzt
    ersatz* rechnerisch* berechnet vorlaufig geschat* voorlopig reconstitu* stimat* beregnet
    anslatt arvioitu szacow*`),
  estimatedCode: /^(e|s|f|es|est|l2|l3|[esf]\d\d)$/,
  missing: words(`missing no_data not_available fehlt fehlend* kein_wert keine_daten ungultig
    invalid geen_gegevens ontbre* manquant* pas_de_donnees sin_datos mangler ^n$`),
  valid:
    /^(val|valid|validated|gultig|(der )?wert ist gultig|gemessen|measured|actual|real|reel|reelle|gemeten)$/,
  nothingUsed: words("no_consumption geen_verbruik (pas_de|aucune)_consommation kein_verbrauch"),
  yes: /^(y|yes|true|ja|oui|si|x|1|e)$/,
};

export const OTHER_COMMODITY = words(`gas gaz erdgas gasverbr* therms? ccf m3 ft3 water wasser eau
  agua gallons? litres? liters?`);
