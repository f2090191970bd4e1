"""What a column's title hints at, in the languages in which most outbreak tables are published.

A title is only ever a hint. What it counts for is in `evidence`.
"""

import re
import unicodedata
from functools import lru_cache

from epidash.core.series import Unit

LETTER = r"[^\W\d_]"


def _folded(text: str) -> str:
    """Without accents, which downloads drop as often as they keep them."""
    parts = unicodedata.normalize("NFKD", text.lower().replace("ł", "l").replace("ı", "i"))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", parts))


def _words(words: str, pattern: str = "") -> re.Pattern[str]:
    """Any of the words, where * stands for more letters and _ for a blank; or the pattern."""
    whole = [
        f"(?<!{LETTER})" * (word[0] != "*")
        + word.strip("*").replace("_", " ?")
        + f"(?!{LETTER})" * (word[-1] != "*")
        for word in _folded(words).split()
    ]
    return re.compile("|".join(filter(None, [*whole, pattern])))


YEAR = _words(
    "year years yr *year *jahr *jahre año anio anyo ano anno année an år vuosi jaar rok év leto "
    "godina metai aasta gads yıl tahun năm год рік έτος",
    "年|년|연도|ปี",
)
MONTH = _words(
    "month months *monat *monate mes mois mese maand månad måned kuukausi měsíc mesiac miesiąc "
    "hónap luna mjesec ay bulan tháng месяц місяць μήνας",
    "月|월|เดือน",
)
WEEK = _words(
    "*week weeks *woche wochen kw wk cw semana* sem semaine* settiman* setmana weeknummer "
    "weeknr vecka vecko* uge* uke* viikko týden týždeň tydzień hét săptămâna teden tjedan nädal "
    "savaitė hafta minggu tuần недел* тижд* седмица εβδομάδα",
    "週|周|주차|^주$|สัปดาห์",
)
FORTNIGHT = _words("fortnight* bi_-?week* zwei_wochen* 2_-?weeks? two_-?weeks? quinzaine")
DAY = _words(
    "day days tag tage día días jour jours giorno giorni dag dagen päivä den deň dzień nap zi "
    "ziua dan gün hari ngày день дни сутки ημέρα",
    "^[日天일]$|天数|日数",
)
DATE = _words(
    "date* *date *datum* timestamp fecha* data dato dt dátum pvm päivämäärä kuupäev tarih "
    "tanggal tarikh дата ημερομηνία תאריך تاريخ",
    "日期|日付|年月日|날짜|일자|기준일|วันที่",
)
TIME = _words("t x time times zeit step schritt tiempo tempo temps tid tijd czas čas время")
HOUR = _words("hours? stunden? horas? heures?")
UNITS: dict[Unit, re.Pattern[str]] = {
    "fortnight": FORTNIGHT,
    "day": DAY,
    "week": WEEK,
    "hour": HOUR,
    "month": MONTH,
    "year": YEAR,
}
FIRST_DAY = _words("*start* begin* commenc* wochenbeginn wochenanfang")
LAST_DAY = _words("end ending ended *ende")
US_WEEKS = _words("mmwr* cdc epi_?week* epiwk")
ISO_WEEKS = _words("iso iso_?week* iso_?year kw kalenderwoche meldewoche")
OF_WHICH = _words("of_which of_whom thereof davon darunter dont di_cui waarvan", "うち|其中")
PAGE = _words("page seite página continued cont contd fortsetzung")
BIRTH = _words("*birth* *geburt* geboren dob nacimiento nascimento naissance nascita")
ONSET = _words(
    "ill sick *onset* *erkrank* *symptom* *beginn* síntoma* sintomi prodrome", "発症|发病|發病|증상"
)
STAMP = _words(
    "*update* modified created download* extract* publi* as_of *datenstand stand aktualis* "
    "actualiza* atualiza* aggiorna* maj versi* versão issue release* load* death discharge* "
    "outcome recover* muerte óbito",
    "更新",
)
PERSON = _words("", r"^(name|patient|person|pupil|student|schuler|case|fall)$")
PERSON_ID = _words(
    "",
    r"^(patient|person|pupil|student|subject|case|fall|caso|paciente) ?(id|no|nr|num|#|code)$"
    r"|^(id|no|nr)( de| du| of)? ?(patient|person|case|caso?|paciente)$|^fallnummer$",
)
INFECTOR = _words("infector infected_by infiziert_(von|durch) index_case")
CASES = _words(
    "case cases *cases *fall *fälle *faelle fallzahl* *fallet caso casos casi cas cazuri "
    "*gevallen *tilfælde *tilfeller tapau* tartun* *případ* przypad* *confirm* conf *bestätig* "
    "*infect* *infekt* *infiz* *infet* *erkrank* inciden* positi[vef]* pozit* pos contagi* "
    "besmet* *smitt* nakaž* zakaż* zaraž* okuž* fertőz* potvr* vaka* kasus kes nhiễm "
    "ill ili ilitotal inf inc flu influenza dengue measles cholera "
    "случа* зараж* заболе* випад* підтвердж* подтвержд* выявлен* κρούσμα*",
    "^i$|确诊|確診|確定|病例|感染|陽性|阳性|患者|发病|확진|ติดเชื้อ|ผู้ป่วย|מאומתים|إصابات",
)
DEATHS = _words(
    "*death* dead died deceased fatal* mort* décès dc deced* decess* defun* muert* fallec* "
    "*óbito* overled* *tote *todes* *verstorb* *gestorb* *sterbe* avlid* död* død* kuol* úmrt* "
    "zgon* zmarł* umrl* elhunyt* halál* vefat ölüm meninggal burials смерт* умер* помер* θάνατ*",
    "死|사망|เสียชีวิต",
)
OTHER_MEASURE = _words(
    "recover* *genesen* recuper* guéri* guariti dimessi curados altas cured healed discharg* "
    "released removed vyléč* wyzdrow* ozdrow* gyógyult* sembuh iyileşen выздор* одуж* *hosp* "
    "*krankenhaus* ricover* ziekenhuis* admi[st]* icu uci uti rea *intensiv* ventil* severe "
    "serious critical *test* specimen* spec sample* tampon* muestras pruebas exam* negati* "
    "descart* *vaccin* vacun* vacin* *impf* doses quarant* isola* contacts suspect* sospech* "
    "suspeit* susceptible births providers тест* госпитал*",
    "^[sr]$|治愈|治癒|退院|出院|入院|重症|検査|檢驗|检测|疑似|陰性|격리|검사|완치",
)
RATE = _words(
    "per pro por pour rate* ratio percent* pct prozent* anteil share proportion porcent* "
    "taux tasa taxa tx *inzidenz* positivity positividad* r rt",
    r"%|(?<!\d)100 ?(k|000|$)|10万|率",
)
DERIVED = _words(
    "smooth* avg average mean median rolling moving ma mittel* media promedio ug og pi ci lower "
    "upper up low high min max est change diff* variazione delta",
    r"(7|14|seven) ?-?(d|tag|jour)|平均",
)
IDENTIFIER = _words(
    "id uid fid objectid sno nr lat long? latitude longitude code cod código codice kod fips zip "
    "plz index *ibge",
    r"^no\.?$|^case (no|number)$|^unnamed",
)
AGE = _words(
    "age ages agegr* alter alters* *alter edad idade età leeftijd* ålder* wiek", "年齢|年龄"
)
NO_COUNT = _words(
    "age alter edad idade età leeftijd věk wiek возраст pop popul* popdata* poblaci* popolaz* "
    "einwohner* bevölk* temp temperat* weight gewicht",
    "人口|年齢|年龄",
)
PERSONAL = _words(
    "age* sex* gender alter* *geschlecht* edad* idade etári* età sesso leeftijd* geslacht ålder* "
    "kön věk* pohlaví wiek płeć возраст* пол",
    "年齢|年龄|年齡|年代|性別|性别|연령|성별",
)
PLACE = _words(
    "countr* states? province* region* county district city town location place land *kreis "
    "bundesland país pays estado provincia municip* departam* prefecture site área kanton "
    "canton bezirk stadt ort gemeinde comuna commune ciudad cidade distrito uf ward borough "
    "local localidad*",
    "都道府県|地区|地域|省份|[県省市]$|지역",
)
COMPASS = _words("north* south* east* west* central nord* süd* ost osten sur sud norte oeste")
DISEASE = _words(
    "measles masern sarampión sarampo rougeole mumps rubella röteln pertussis keuchhusten whooping "
    "varicella chickenpox windpocken smallpox mpox monkeypox polio* diphtheri* tetanus scarlet "
    "scharlach cholera typhoid typhus malaria dengue zika chikungunya ebola plague rabies "
    "influenza flu grippe gripe rsv covid* noro* rota* adenovirus hepatitis hiv tuberculosis "
    "tuberkulose syphilis gonorrh* chlamydi* salmonell* campylobact* shigell* meningi* lyme"
)
MEASURE = _words(
    "type typ tipo measure indicator variable metric status outcome kennzahl merkmal disease "
    "krankheit erreger pathogen enfermedad maladie unit einheit"
)
TOTAL = _words(
    "total* *totaal totalt all alle both overall sum summe world welt *gesamt* tod[oa]s tous "
    "ambos ensemble tutti celkem razem ogółem yhteensä összesen toplam всего итого всього",
    r"^0+\+$|合计|合計|総数|總計|总计|全国|全國|합계|전체",
)
CUMULATIVE = _words(
    "[ck]um* ac+um* running to_date ytd so_far накоп* łączn*", "累计|累計|累積|累积|누적|สะสม"
)
NEW = _words(
    "neu* daily weekly monthly täglich* inciden* *inzidenz nuev[oa]s nov[oa]s nuov[ie] nouve* "
    "nieuw* nya nye nov[éýe]* nowe* új noi uudet yeni baru diari* giornal* increase нов* ημερήσι*",
    r"(?<![a-z])new(?! (york|jersey|mexico|hampshire|zealand|south|brunswick|cal|delhi))"
    "|24 ?h|新增|新規|신규|รายใหม่",
)
ACTIVE = _words(
    "a[ck]t[iy][vfw]* attiv* ativ[oa]s attual* current* aktuell* prevalen* in_bed bed infectious "
    "confined susceptible ill sick kranke? актив*",
    "^[seir]$|现有|现存|現有|療養",
)
MAY_BE_ACTIVE = _words("infected infiziert* infectados infectés infetti absent* hosp* patients")
COUNT = _words(
    "count counts n value values wert *anzahl* number num no nb antal aantal počet liczba"
)
_FILLER = _words(
    "h of de di der des the reported report covid* corona* sars cov lab laboratory число "
    "количество número nombre numero jumlah sayısı osob people persons gemeldet* reportados"
)
_RUN_TOGETHER = re.compile(r"(day|week|month)(?:of|in)?(year|month)")
_PER_TIME = re.compile(
    r"\b(per|pro|por|par) (day|week|month|year|tag|woche|monat|dia|semana|jour)"
    r"|(current|this|aktuelle) (week|woche)"
)


@lru_cache(maxsize=4096)
def spaced(name: str) -> str:
    """`newCases` and `new_cases` are two words, and cases per day are daily cases."""
    words = _folded(re.sub(r"(?<=[a-z])(?=[A-Z])|[_.]", " ", name[:200]).strip())
    return _PER_TIME.sub("daily", _RUN_TOGETHER.sub(r"\1 of \2", words))


def says(name: str, *patterns: re.Pattern[str]) -> bool:
    """Whether a title holds one of these words."""
    return any(pattern.search(spaced(name)) for pattern in patterns)


def says_only(name: str, *patterns: re.Pattern[str]) -> bool:
    """Whether a title holds one of these words, and no other that narrows it down."""
    neutral = (*patterns, CUMULATIVE, NEW, TOTAL, COUNT, _FILLER, *UNITS.values())
    words = re.findall(f"{LETTER}+", spaced(name))
    is_band = re.search(r"\d ?(-| |to) ?\d|\d\+", spaced(name))  # of ages
    return says(name, *patterns) and not is_band and all(says(word, *neutral) for word in words)


def loosely(text: str) -> str:
    """A name without what typing varies: case, accents' encoding, underscores, a final stop."""
    spaced = unicodedata.normalize("NFKC", text).casefold().replace("_", " ")
    return " ".join(spaced.split()).rstrip(".")


def is_measure(name: str) -> bool:
    """Whether a title names something that is counted or measured."""
    return says(name, CASES, DEATHS, OTHER_MEASURE, RATE, NEW, CUMULATIVE, TOTAL)


def means_deaths(name: str) -> bool:
    """Whether a title names deaths, and no cases beside them. "Todesfälle" is one word."""
    words = spaced(name).split()
    return says(name, DEATHS) and not any(says(w, CASES) and not says(w, DEATHS) for w in words)


def is_time(name: str) -> bool:
    """Whether numbers under this title tell the time. "Cases per week" do not."""
    is_elapsed = re.match(
        r"(days?|weeks?|tage?|wochen?) (since|after|of|from|seit|nach|des|der)\b", spaced(name)
    )
    is_counted = is_measure(name) or says(name, NO_COUNT, DERIVED)
    return bool(is_elapsed) or (says(name, DATE, TIME, *UNITS.values()) and not is_counted)


@lru_cache(maxsize=4096)
def unit_named(text: str) -> Unit | None:
    """The unit of time that a title or a cell names."""
    return next((unit for unit, words in UNITS.items() if says(text, words)), None)
