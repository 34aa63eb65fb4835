/** The errors of R's tempdisagg 1.2.0 on the real `series-pairs`. They are quoted, and it is not run here. */

/**
 * What a method is given: no indicator; one; two; one that runs on through the held-out year, which alone is scored;
 * one, with each year's last value in place of its mean.
 */
export type Mode = "none" | "ind" | "two" | "extra" | "last";

/** The method that the errors are of. With an indicator it is "litterman-maxlog". */
export function methodOf(mode: Mode): string {
  return mode === "none" ? "Denton-Cholette" : "Litterman";
}

/** Mean absolute errors, in each series' own unit. */
export const TEMPDISAGG: Record<string, Partial<Record<Mode, number>>> = {
  "us_gdp~cons": { none: 17.8375, ind: 16.7685, two: 7.76425, extra: 48.2553, last: 17.6317 },
  "us_cons~dpi": { none: 10.9104, ind: 14.2548, two: 11.3207, extra: 52.4451, last: 16.5605 },
  "us_invest~gdp": { none: 17.901, ind: 11.251, two: 7.87935, extra: 11.1313, last: 12.4535 },
  "us_gov~gdp": { none: 6.1612, ind: 5.63174, extra: 10.831, last: 6.06707 },
  "us_cpi~m1": { none: 0.776153, ind: 0.744968, extra: 4.23051, last: 0.891607 },
  "us_unemp~invest": { none: 0.124119, ind: 0.113454, two: 0.118518, extra: 0.413494, last: 0.134732 },
  "us_realrate~infl": { none: 1.38523, ind: 0.440471, extra: 1.15248, last: 0.648598 },
  "d_cons~d_inc": { none: 0.254402, ind: 0.265016, two: 0.149563, extra: 0.319997 },
  "d_prod~d_unemp": { none: 0.526086, ind: 0.597198, two: 0.562289, extra: 0.632277 },
  "d_sav~d_inc": { none: 10.1338, ind: 3.97055, two: 2.77874, extra: 3.86488 },
  "fedfunds~tbill": { none: 0.603152, ind: 0.278358, two: 0.27895, extra: 0.262601, last: 0.270983 },
  "pce_defl~cpi": { none: 0.13033, ind: 0.0610768, extra: 0.489762, last: 0.0567435 },
  "unemp_dur~unemp": { none: 0.451566, ind: 0.4785, extra: 0.730029, last: 0.579655 },
  "pce~pop": { none: 35.838, ind: 31.8378, extra: 193.884, last: 47.3496 },
  "killed~drivers": { none: 17.431, ind: 9.00179, two: 8.98957, extra: 8.58171 },
  "front~drivers": { none: 92.2239, ind: 82.5211, two: 82.8619, extra: 73.4046 },
  "rear~kms": { none: 59.9161, ind: 49.4439, two: 38.8029, extra: 56.6989 },
  "van~drivers": { none: 2.41262, ind: 2.45397, extra: 1.36159 },
  "fdeaths~mdeaths": { none: 155.394, ind: 24.7111, extra: 31.7306 },
  "pharma_sales~exports": { none: 5.27259, ind: 2.37342, two: 3.15493, extra: 30.6512 },
  "pharma_imports~exports": { none: 220.95, ind: 269.371, extra: 418.625 },
  "bricks~cement": { none: 24.5577, ind: 18.1341, extra: 46.7061 },
  "gas~electricity": { none: 11.7667, ind: 9.00844, extra: 21.5923 },
  "beer~tobacco": { none: 42.5422, ind: 42.8198, extra: 32.9937 },
  "arr_uk~us": { none: 36605.2, ind: 36199.1, two: 33322.7, extra: 42577.8 },
  "arr_jp~nz": { none: 11811.6, ind: 14597.4, extra: 23239.1 },
  "hotel_tas~occupancy": { none: 7.54146, ind: 2.56408, two: 3.2383, extra: 7.60043 },
  "hotel_vic~nsw": { none: 19.6729, ind: 8.47211, two: 8.62292, extra: 23.7064 },
  "births_vic~nsw": { none: 171.99, ind: 116.247, two: 115.359, extra: 143.604 },
  "births_tas~vic": { none: 21.1844, ind: 22.6179, extra: 25.3271 },
  "netmig_vic~nsw": { none: 4039.06, ind: 1772.72, two: 1663.06, extra: 8072.82 },
  "netmig_act~nsw": { none: 200.235, ind: 139.995, extra: 138.119 },
  "suv~cars": { none: 1519.19, ind: 1072.31, two: 1407.38, extra: 2145.2 },
  "vans~cars": { none: 1972.07, ind: 1637.6, extra: 2404.07 },
  "assault~damage": { none: 411.485, ind: 279.983, extra: 303.422 },
  "robbery~theft": { none: 24.2244, ind: 21.1149, extra: 15.0734 },
  "pigs_vic~qld": { none: 4929.61, ind: 4525.14, two: 4469.86, extra: 7206.04 },
  "lambs_sa~vic": { none: 38344.1, ind: 34379.2, extra: 109504.0 },
  "dep_long~perm": { none: 1.20819, ind: 1.00867, two: 0.947856, extra: 0.758719 },
  "pepper_white~black": { none: 232.131, ind: 173.174, extra: 239.584, last: 214.851 },
  "uk_cons~income": { none: 653.965, ind: 522.713, extra: 846.53 },
  "holiday_tas~vic": { none: 132.811, ind: 73.0484, two: 85.1765, extra: 61.8502 },
};
