# Completion of rvgen for bash. `rvgen completions bash` generates this file.

# Adds to the caller's `found` the words listed under each key.
_rvgen_add() {
    local key
    for key; do
        case $key in
            words/) found+=' sample table spec process pick shuffle mvn mvt mvn-mix wishart sphere dirichlet multinomial hist scatter summary check fit lcg bits engine-test list info compare completions' ;;
            flags/) found+=' --help --version' ;;
            laws) found+=' uniform exp normal halfnormal lognormal gamma erlang beta chisq t f cauchy laplace triangular power weibull pareto frechet loglogistic invgamma logistic gumbel landau gev gpd skewnormal exppow stable rayleigh invgauss vonmises pert loguniform bernoulli binomial geometric negbinomial poisson hypergeometric randint zipf logarithmic betabinomial categorical empirical' ;;
            words/sample) found+=' custom dice coin row uuid first_name last_name full_name company job street_address phone url ipv6 country word sentence ipv4 username email position now today'; _rvgen_add laws ;;
            flags/sample) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --proposal --bound --uniforms --show-u --now'; _rvgen_add common ;;
            value/--engine) found+=' pcg64dxsm pcg64 philox sfc64 mt19937 lcg minstd randu mmix middle-square r sobol halton' ;;
            value/--output|value/-o|value/--plot|value/sample/--bin-width|value/--uniforms|value/table/--bin-width|value/--spec|value/--like|value/table/--corr|words/spec|words/pick|words/shuffle|value/mvn/--sigma|value/mvn/--cov|value/mvn/--corr|value/mvn/--sd|value/mvn/--bin-width|value/mvn/--mean|value/mvt/--sigma|value/mvt/--cov|value/mvt/--corr|value/mvt/--sd|value/mvt/--bin-width|value/mvt/--mean|value/mvn-mix/--bin-width|value/mvn-mix/--weights|value/mvn-mix/--mean|value/mvn-mix/--sigma|value/mvn-mix/--cov|value/wishart/--sigma|value/wishart/--cov|value/wishart/--corr|value/wishart/--sd|value/wishart/--bin-width|value/sphere/--bin-width|value/dirichlet/--alpha|value/dirichlet/--bin-width|value/multinomial/--bin-width|value/multinomial/--probs|value/multinomial/--weights|value/process/markov/--matrix|value/process/markov/--states|value/process/markov/--bin-width|value/process/ctmc/--matrix|value/process/ctmc/--states|value/process/ctmc/--bin-width|value/process/poisson/--rate|value/process/poisson/--lambda|value/process/poisson/--bin-width|value/process/renewal/--bin-width|value/process/queue/--rate|value/process/queue/--arrival-rate|value/process/queue/--bin-width|value/process/arma/--ar|value/process/arma/--phi|value/process/arma/--ma|value/process/arma/--theta|value/process/arma/--start|value/process/arma/--x0|value/process/arma/--start-innovations|value/process/arma/--bin-width|value/process/ear/--bin-width|value/process/arp/--bin-width|value/process/arta/--bin-width|value/process/brownian/--bin-width|value/process/gbm/--bin-width|value/process/ou/--bin-width|value/process/walk/--bin-width|words/hist|value/hist/--bin-width|words/scatter|words/summary|after/check|words/fit|value/lcg/--bin-width|value/bits/--bin-width|words/engine-test|value/compare/mvn/--sigma|value/categorical/--values|value/categorical/--labels|value/categorical/--choices|value/categorical/--probs|value/categorical/--p|value/categorical/--prob|value/categorical/--weights|value/categorical/--w|value/--data) found+=' @files' ;;
            value/--format|value/-f) found+=' csv tsv jsonl json bin npy parquet arrow sql sqlite' ;;
            value/--dtype) found+=' float64 float32 float16 int64 int32 int16 int8 uint64 uint32 uint16 uint8' ;;
            value/--dialect) found+=' sqlite postgres mysql' ;;
            value/--decimal) found+=' point comma' ;;
            value/--input-format) found+=' text csv tsv json jsonl xlsx npy parquet arrow bin' ;;
            value/--proposal|value/--gap|value/--arrival|value/--service|value/--innovations|value/--marginal|value/--step|value/--against) _rvgen_add laws ;;
            value/table/--method) found+=' auto inverse' ;;
            flags/table) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --spec --like --keep --mask --hide --corr --copula --df --nearest --joint --now --scale'; _rvgen_add common ;;
            value/--copula) found+=' gaussian t' ;;
            flags/spec) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --output --dialect --keep --mask --help' ;;
            words/process) found+=' markov ctmc poisson renewal queue arma ear arp arta brownian gbm ou walk' ;;
            flags/pick) found+=' --echo --header --csv --zero-terminated --seed --output --count --replace --fraction --weight --delimiter --decimal --encoding --input-header --no-input-header --skip-lines --help' ;;
            flags/shuffle) found+=' --echo --header --csv --zero-terminated --seed --output --memory --help' ;;
            value/mvn/--method) found+=' auto inverse ziggurat box-muller polar rejection clt inverse-approx r-inversion chol eigen svd' ;;
            flags/mvn) found+=' --sigma --corr --sd --dim --rho --ar1 --decomp --nearest --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --mean --show-factor --eigen --exact-moments --uniforms'; _rvgen_add common ;;
            value/--decomp) found+=' auto chol eigen svd' ;;
            value/mvt/--method) found+=' auto ratio' ;;
            flags/mvt) found+=' --df --sigma --corr --sd --dim --rho --ar1 --decomp --nearest --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --mean'; _rvgen_add common ;;
            value/mvn-mix/--method) found+=' auto composition' ;;
            flags/mvn-mix) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --weights --mean --sigma --labels --decomp --nearest'; _rvgen_add common ;;
            value/wishart/--method) found+=' auto bartlett direct' ;;
            flags/wishart) found+=' --df --sigma --corr --sd --dim --rho --ar1 --decomp --nearest --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --inverse'; _rvgen_add common ;;
            value/sphere/--method) found+=' auto normal rejection' ;;
            flags/sphere) found+=' --dim --radius --ball'; _rvgen_add common ;;
            value/dirichlet/--method) found+=' auto gamma' ;;
            flags/dirichlet) found+=' --alpha --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --dim'; _rvgen_add common ;;
            value/multinomial/--method) found+=' auto binomial' ;;
            flags/multinomial) found+=' --trials --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --probs --weights'; _rvgen_add common ;;
            value/process/markov/--method|value/process/ctmc/--method|value/process/renewal/--method|value/process/queue/--method|value/process/arma/--method|value/process/ear/--method|value/process/arp/--method|value/process/arta/--method|value/process/walk/--method|value/lcg/--method|value/bits/--method) found+=' auto' ;;
            flags/process/markov) found+=' --matrix --start --states --paths --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet'; _rvgen_add common ;;
            flags/process/ctmc) found+=' --matrix --start --states --until --paths --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet'; _rvgen_add common ;;
            value/process/poisson/--method) found+=' auto thinning inverse' ;;
            flags/process/poisson) found+=' --rate --from --until --given --rate-max --period --paths --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet'; _rvgen_add common ;;
            flags/process/renewal) found+=' --gap --until --paths'; _rvgen_add common ;;
            flags/process/queue) found+=' --arrival --rate --service --servers --capacity --from --until --period --paths --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet'; _rvgen_add common ;;
            flags/process/arma) found+=' --ar --ma --diff --mean --sd --innovations --start --start-innovations --paths --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet'; _rvgen_add common ;;
            flags/process/ear) found+=' --phi --rate --paths'; _rvgen_add common ;;
            flags/process/arp) found+=' --phi --shape --scale --paths'; _rvgen_add common ;;
            flags/process/arta) found+=' --phi --marginal --paths'; _rvgen_add common ;;
            value/process/brownian/--method) found+=' auto exact donsker' ;;
            flags/process/brownian) found+=' --start --drift --end --dt --until --sigma --paths'; _rvgen_add common ;;
            value/process/gbm/--method|value/process/ou/--method) found+=' auto exact' ;;
            flags/process/gbm) found+=' --start --drift --dt --until --sigma --paths'; _rvgen_add common ;;
            flags/process/ou) found+=' --start --theta --mean --drift --dt --until --sigma --paths'; _rvgen_add common ;;
            flags/process/walk) found+=' --step --start --paths'; _rvgen_add common ;;
            flags/hist) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --dtype --extract --tee --percentiles --by --bins --bin-width --edges --range --cumulative --log-x --log-y --column --weight --against --plot --json --live --help' ;;
            flags/scatter) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --dtype --extract --tee --column --range --y-range --log-x --log-y --plot --help' ;;
            flags/summary) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --dtype --extract --tee --percentiles --by --column --weight --against --json --live --help' ;;
            words/check|words/info) found+=' custom'; _rvgen_add laws ;;
            flags/check) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --dtype --extract --tee --column --alpha --json --help' ;;
            flags/fit) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --dtype --extract --tee --column --law --fix --process --expression --plot --json --help' ;;
            value/fit/--process) found+=' markov arma' ;;
            flags/lcg) found+=' --a --c --m --preset --unit --analyze'; _rvgen_add common ;;
            value/--preset) found+=' minstd randu mmix' ;;
            flags/bits) _rvgen_add common ;;
            flags/engine-test) found+=' --seed --engine --antithetic --stratified --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --uniforms --count --alpha --json --help' ;;
            flags/list) found+=' --json --help' ;;
            flags/info) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --percentiles --at --json --help' ;;
            words/compare) found+=' mvn custom'; _rvgen_add laws ;;
            flags/compare) found+=' --proposal --bound --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --count --seed --json --help' ;;
            flags/compare/mvn) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --dim --sigma --count --seed --json --help' ;;
            words/completions) found+=' bash zsh fish' ;;
            flags/completions) found+=' --help' ;;
            flags/law/uniform|flags/law/loguniform) found+=' --low --high --mean --sd --variance --median --p5 --p95' ;;
            value/uniform/--method|value/loglogistic/--method|value/logistic/--method|value/loguniform/--method) found+=' auto inverse rejection' ;;
            name/uniform|name/unif) found+=' uniform' ;;
            flags/law/exp) found+=' --rate --scale --sd --variance --median --p5 --p95 --low --high' ;;
            value/exp/--method|value/halfnormal/--method|value/power/--method|value/weibull/--method|value/pareto/--method|value/frechet/--method|value/gumbel/--method|value/gev/--method|value/gpd/--method|value/rayleigh/--method) found+=' auto inverse ziggurat rejection' ;;
            name/exp|name/exponential|name/expon) found+=' exp' ;;
            flags/law/normal) found+=' --mean --sd --variance --terms --median --p5 --p95 --low --high' ;;
            value/normal/--method) found+=' auto inverse ziggurat box-muller polar rejection clt inverse-approx r-inversion' ;;
            name/normal|name/gaussian|name/gauss|name/norm) found+=' normal' ;;
            flags/law/halfnormal) found+=' --sd --mean --variance --median --p5 --p95 --low --high' ;;
            name/halfnormal|name/halfnorm) found+=' halfnormal' ;;
            flags/law/lognormal) found+=' --meanlog --sdlog --mean --sd --variance --median --p5 --p95 --low --high' ;;
            value/lognormal/--method) found+=' auto inverse ziggurat r-inversion rejection' ;;
            name/lognormal|name/lognorm|name/lnorm) found+=' lognormal' ;;
            flags/law/gamma) found+=' --shape --rate --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            value/gamma/--method|value/erlang/--method) found+=' auto inverse numpy marsaglia-tsang convolution rejection' ;;
            name/gamma) found+=' gamma' ;;
            flags/law/erlang) found+=' --k --rate --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/erlang) found+=' erlang' ;;
            flags/law/beta) found+=' --a --b --mean --sd --variance --median --p5 --p95 --low --high' ;;
            value/beta/--method) found+=' auto inverse numpy johnk gamma-ratio rejection order-statistic' ;;
            name/beta) found+=' beta' ;;
            flags/law/chisq) found+=' --df --ncp --mean --sd --variance --median --p5 --p95 --low --high' ;;
            value/chisq/--method) found+=' auto inverse numpy convolution gamma rejection' ;;
            name/chisq|name/chi2|name/chisquare|name/chisquared) found+=' chisq' ;;
            flags/law/t) found+=' --df --mean --sd --variance --median --p5 --p95 --low --high' ;;
            value/t/--method|value/f/--method) found+=' auto inverse numpy ratio rejection' ;;
            name/t|name/student|name/studentt|name/studentst) found+=' t' ;;
            flags/law/f) found+=' --df1 --df2 --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/f|name/fisher|name/snedecor) found+=' f' ;;
            flags/law/cauchy|flags/law/laplace|flags/law/logistic|flags/law/gumbel|flags/law/landau) found+=' --loc --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            value/cauchy/--method) found+=' auto inverse ratio rejection' ;;
            name/cauchy|name/lorentz) found+=' cauchy' ;;
            value/laplace/--method|value/expression/--method) found+=' auto inverse composition rejection' ;;
            name/laplace|name/doubleexponential) found+=' laplace' ;;
            flags/law/triangular|flags/law/pert) found+=' --low --mode --high --mean --sd --variance --median --p5 --p95' ;;
            value/triangular/--method|value/skewnormal/--method) found+=' auto inverse convolution rejection' ;;
            name/triangular|name/triang|name/triangle) found+=' triangular' ;;
            flags/law/power) found+=' --a --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/power) found+=' power' ;;
            flags/law/weibull|flags/law/frechet|flags/law/loglogistic|flags/law/invgamma) found+=' --shape --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/weibull) found+=' weibull' ;;
            flags/law/pareto) found+=' --shape --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/pareto) found+=' pareto' ;;
            name/frechet|name/invweibull) found+=' frechet' ;;
            name/loglogistic|name/fisk) found+=' loglogistic' ;;
            value/invgamma/--method|value/exppow/--method|value/pert/--method) found+=' auto inverse numpy rejection' ;;
            name/invgamma|name/inversegamma) found+=' invgamma' ;;
            name/logistic|name/logis) found+=' logistic' ;;
            name/gumbel) found+=' gumbel' ;;
            value/landau/--method|value/stable/--method) found+=' auto inverse cms rejection' ;;
            name/landau) found+=' landau' ;;
            flags/law/gev|flags/law/gpd) found+=' --shape --loc --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/gev) found+=' gev' ;;
            name/gpd|name/genpareto) found+=' gpd' ;;
            flags/law/skewnormal) found+=' --shape --loc --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/skewnormal|name/skewnorm) found+=' skewnormal' ;;
            flags/law/exppow) found+=' --shape --loc --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/exppow|name/gennorm) found+=' exppow' ;;
            flags/law/stable) found+=' --alpha --beta --loc --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/stable|name/levystable) found+=' stable' ;;
            flags/law/rayleigh) found+=' --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/rayleigh) found+=' rayleigh' ;;
            flags/law/invgauss) found+=' --mean --shape --sd --variance --median --p5 --p95 --low --high' ;;
            value/invgauss/--method) found+=' auto inverse two-roots rejection' ;;
            name/invgauss|name/wald|name/inversegaussian) found+=' invgauss' ;;
            flags/law/vonmises) found+=' --mean --kappa --sd --variance --median --p5 --p95 --low --high' ;;
            value/vonmises/--method) found+=' auto inverse best-fisher rejection' ;;
            name/vonmises) found+=' vonmises' ;;
            name/pert|name/betapert) found+=' pert' ;;
            name/loguniform|name/reciprocal) found+=' loguniform' ;;
            flags/law/bernoulli) found+=' --p --mean --sd --variance --median --p5 --p95 --low --high' ;;
            value/bernoulli/--method|value/categorical/--method) found+=' auto inverse guide alias sequential sorted rejection' ;;
            name/bernoulli|name/bern) found+=' bernoulli' ;;
            flags/law/binomial) found+=' --trials --p --mean --sd --variance --median --p5 --p95 --low --high' ;;
            value/binomial/--method) found+=' auto inverse guide alias sequential sorted numpy convolution rejection' ;;
            name/binomial|name/binom) found+=' binomial' ;;
            flags/law/geometric) found+=' --p --counting --mean --sd --variance --median --p5 --p95 --low --high' ;;
            value/geometric/--counting) found+=' trials failures' ;;
            value/geometric/--method) found+=' auto inverse guide alias sequential sorted ziggurat trials rejection' ;;
            name/geometric|name/geom) found+=' geometric' ;;
            flags/law/negbinomial) found+=' --r --p --counting --mean --sd --variance --median --p5 --p95 --low --high' ;;
            value/negbinomial/--counting) found+=' failures trials' ;;
            value/negbinomial/--method) found+=' auto inverse guide alias sequential sorted numpy convolution mixture rejection' ;;
            name/negbinomial|name/nbinom|name/negbin|name/negbinom|name/negativebinomial) found+=' negbinomial' ;;
            flags/law/poisson) found+=' --rate --sd --variance --median --p5 --p95 --low --high' ;;
            value/poisson/--method) found+=' auto inverse guide alias sequential sorted numpy product normal-approx rejection' ;;
            name/poisson|name/pois) found+=' poisson' ;;
            flags/law/hypergeometric) found+=' --good --bad --draws --mean --sd --variance --median --p5 --p95 --low --high' ;;
            value/hypergeometric/--method|value/betabinomial/--method) found+=' auto inverse guide alias sequential sorted numpy rejection' ;;
            name/hypergeometric|name/hypergeom|name/hyper) found+=' hypergeometric' ;;
            flags/law/randint) found+=' --low --high --replace --no-replace --mean --sd --variance --median --p5 --p95' ;;
            value/randint/--method) found+=' auto inverse guide alias sequential sorted lemire rejection' ;;
            name/randint|name/integers|name/discreteuniform) found+=' randint' ;;
            flags/law/zipf) found+=' --a --max --mean --sd --variance --median --p5 --p95 --low --high' ;;
            value/zipf/--method) found+=' auto inverse guide alias sequential sorted pareto-envelope rejection' ;;
            name/zipf|name/zeta|name/zipfian) found+=' zipf' ;;
            flags/law/logarithmic) found+=' --p --mean --sd --variance --median --p5 --p95 --low --high' ;;
            value/logarithmic/--method) found+=' auto inverse guide alias sequential sorted mixture rejection' ;;
            name/logarithmic|name/logseries|name/logser) found+=' logarithmic' ;;
            flags/law/betabinomial) found+=' --trials --a --b --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/betabinomial|name/betabinom) found+=' betabinomial' ;;
            flags/law/categorical) found+=' --values --probs --weights --replace --no-replace --data --column --weight --low --high' ;;
            name/categorical|name/choice|name/discrete) found+=' categorical' ;;
            flags/law/empirical) found+=' --data --column --bandwidth --low --high' ;;
            value/empirical/--method) found+=' auto inverse guide alias sequential sorted resample interpolate kde rejection' ;;
            name/empirical) found+=' empirical' ;;
            flags/law/custom) found+=' --pdf --cdf --quantile --pmf --low --high' ;;
            value/custom/--method) found+=' auto inverse unuran alias guide rejection' ;;
            name/custom) found+=' custom' ;;
            flags/law/expression) found+=' --low --high' ;;
            name/expression) found+=' expression' ;;
            common) found+=' --count --skip --shard --jobs --method --seed --engine --antithetic --stratified --explain --output --format --dtype --header --no-header --decimals --na --inf --spreadsheet --verbatim --nest --pace --speed --dialect --table --data-only --parts --scheduler --hist --summary --plot --json --percentiles --by --bins --bin-width --edges --range --cumulative --log-x --log-y --live --help' ;;
        esac
    done
}

_rvgen() {
    local current=${COMP_WORDS[COMP_CWORD]} command='' law='' flag='' word i found=''
    for ((i = 1; i < COMP_CWORD; i++)); do
        word=${COMP_WORDS[i]}
        if [[ $word == = ]]; then
            continue
        elif [[ $flag ]]; then
            flag=''
        elif [[ $word == -* ]]; then
            [[ " --analyse --analyze --antithetic --ball --csv --cumulative --data-only --echo --eigen --exact-moments --explain --expression --header --help --hist --input-header --inverse --joint --json --labels --live --log-x --log-y --nearest --nest --no-header --no-input-header --no-replace --replace --show-eigen --show-factor --show-u --spreadsheet --stratified --summary --tee --unit --verbatim --zero-terminated -e -h -r -z " == *" $word "* ]] || flag=$word
        elif [[ " sample table spec process pick shuffle mvn mvt mvn-mix wishart sphere dirichlet multinomial process/markov process/ctmc process/poisson process/renewal process/queue process/arma process/ear process/arp process/arta process/brownian process/gbm process/ou process/walk hist scatter summary check fit lcg bits engine-test list info compare compare/mvn completions " == *" ${command:+$command/}$word "* && ! $law ]]; then
            command=${command:+$command/}$word
        elif [[ " sample check info compare " == *" $command "* && ! $law ]]; then
            found=''
            _rvgen_add "name/$word"
            law=${found// /} found=''
            law=${law:-expression}
        fi
    done
    [[ $current == = ]] && current=''
    if [[ $flag ]]; then
        _rvgen_add "value/$law/$flag" "value/$command/$flag" "value/$flag"
    elif [[ $current == -* ]]; then
        _rvgen_add "flags/$command" "flags/law/$law"
    elif [[ $law ]]; then
        _rvgen_add "after/$command"
    else
        _rvgen_add "words/$command"
    fi
    COMPREPLY=()
    if [[ $found == *@files* ]]; then
        compopt -o filenames 2>/dev/null
        while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$current")
    fi
    for word in ${found//@files/}; do
        [[ $word == "$current"* ]] && COMPREPLY+=("$word")
    done
    return 0
}

complete -F _rvgen rvgen
