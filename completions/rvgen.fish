# Completion of rvgen for fish. `rvgen completions fish` generates this file.

# Prints the entries, as a word, a tab and a description, listed under each key.
function __rvgen_list
    for key in $argv
        switch $key
            case words/
                printf '%s\t%s\n' sample 'Draw from a distribution or an expression' table 'Make a table of named columns' spec 'Write a spec for table, from a schema or from data' process 'Simulate a stochastic process' pick 'Pick random lines of a file' shuffle 'Put lines in random order' mvn 'Multivariate normal vectors' mvt 'Multivariate t vectors' mvn-mix 'A mixture of multivariate normals' wishart 'Wishart and inverse Wishart matrices' sphere 'Points on a sphere or in a ball' dirichlet 'Shares that sum to 1' multinomial 'Counts of trials by category' hist 'Draw a histogram in the terminal' scatter 'Plot columns against each other or over time' summary 'Moments, quantiles and correlations' check 'Test whether data follows a distribution' fit 'Find the distribution or the process that data follows' lcg 'Run or analyse a linear congruential generator' bits 'An engine\'s raw words, for outside batteries' engine-test 'Test an engine or a file of uniforms' list 'List the distributions and their methods' info 'Describe a distribution: parameters, moments, methods' compare 'Time and test every method of a distribution' completions 'Print a shell\'s completion script'
            case words/process
                printf '%s\t%s\n' markov 'A Markov chain in steps' ctmc 'A Markov chain in continuous time' poisson 'Poisson arrivals at any rate' renewal 'Arrivals with gaps of any distribution' queue 'A first-come, first-served queue' arma 'An ARMA or ARIMA series' ear 'An exponential autoregression' arp 'An autoregression with a Pareto marginal' arta 'An autoregression with any marginal' brownian 'Brownian motion, or a bridge' gbm 'Geometric Brownian motion' ou 'The Ornstein-Uhlenbeck process' walk 'A random walk with steps of any distribution'
            case flags/
                printf '%s\t%s\n' --help 'Show the help' --version 'Show the version'
            case laws
                printf '%s\t%s\n' uniform 'Every point of an interval equally likely' exp 'Waiting time at a constant rate' normal 'The bell curve' halfnormal 'The size of a normal, without its sign' lognormal 'A product of many small positive factors' gamma 'Positive and skewed; a sum of exponential waits' erlang 'Waiting time for the k-th event at a constant rate' beta 'A proportion between 0 and 1' chisq 'A sum of squared normals' t 'Student\'s t: a bell with heavy tails' f 'A ratio of two sample variances' cauchy 'A bell with tails so heavy that it has no mean' laplace 'The double exponential: a sharp peak with exponential tails' triangular 'A least, a likeliest and a greatest value, joined by straight lines' power 'The density a x^(a-1) between 0 and 1' weibull 'A lifetime whose failure rate is a power of age' pareto 'A power-law tail above a least value' frechet 'The greatest of many heavy-tailed values' loglogistic 'A lifetime whose logarithm is logistic' invgamma 'The reciprocal of a gamma variate; a prior for a variance' logistic 'A bell with exponential tails; the distribution of a log-odds' gumbel 'The greatest of many light-tailed values' landau 'Energy lost by a particle in a thin layer' gev 'The greatest of many values, whatever their tail' gpd 'The excess over a high threshold' skewnormal 'A bell that leans to one side' exppow 'The generalised normal: Laplace at shape 1, normal at 2, flatter beyond' stable 'A limit of sums of heavy-tailed values' rayleigh 'The length of a normal vector in the plane' invgauss 'The time that Brownian motion with a drift takes to reach a level' vonmises 'An angle in radians, from mean - pi to mean + pi' pert 'A smooth three-point estimate of a duration or a cost' loguniform 'Every order of magnitude of a range equally likely' bernoulli 'One trial: 1 for a success, 0 for a failure' binomial 'The number of successes in a fixed number of trials' geometric 'The number of trials up to the first success' negbinomial 'The failures before the r-th success; an overdispersed count' poisson 'The number of events at a constant rate' hypergeometric 'The good items in a sample drawn without replacement' randint 'Each integer of a range equally likely, both ends included' zipf 'A rank whose frequency falls as a power' logarithmic 'Fisher\'s log series: the individuals of one species' betabinomial 'The successes in some trials that share a random probability' categorical 'One of some numbers or labels, each with its own probability' empirical 'The distribution of a sample of your own'
            case flags/sample
                printf '%s\t%s\n' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --proposal 'The distribution of the candidates' --bound 'A c with density <= c * the proposal\'s density' --uniforms 'Run the method on your own uniforms, in order' --show-u 'Write each uniform beside its value, or each trial of rejection' --now 'What now() and today() give'
                __rvgen_list common
            case words/sample
                printf '%s\t%s\n' custom 'A formula of your own' dice 'The total of a roll, also written as 2d6 or d20' coin 'heads or tails' row 'The row\'s number, from 1' uuid 'A random UUID, of version 4' position 'The row\'s number within its parent or its path, from 1' first_name 'A first name, by its frequency in the US' last_name 'A surname, by its frequency in the US' full_name 'A first name and a surname' company 'A made-up company name' job 'A job title' street_address 'A made-up house number and street' phone 'A US phone number, from the range kept for fiction' url 'A web address on an example domain' ipv6 'An IPv6 address, from the range kept for documentation' country 'A country\'s name, by population' word 'An English word' sentence 'A short English sentence' paragraph 'Three short English sentences' title 'A title of a few English words' product 'A made-up product\'s name' currency 'A currency\'s ISO code, such as USD' country_code 'A country\'s ISO code of two letters, by population' language 'A language\'s ISO code, such as en' timezone 'A time zone\'s name, such as Europe/Paris' color 'A colour as CSS writes it, such as #1e90ff' domain 'A host name under an example domain' file_name 'A file\'s name, with an extension' user_agent 'A web browser\'s User-Agent text' ipv4 'An IPv4 address in this network, or else a public one, which may be somebody\'s' username 'A user name in ASCII, made of these names or random ones' email 'An e-mail address on an example domain, made of these names or random ones' now 'The start of the run, in UTC or in the zone tz' today 'The date of now()'
                __rvgen_list laws
            case flags/table
                printf '%s\t%s\n' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --input 'Make a row for each row of this file, whose columns come first' --spec 'A TOML file' --like 'Imitate this file of data' --keep 'In a look-alike, list these columns\' real values, however rare' --mask 'In a look-alike, make these columns up, though they could be listed' --hide 'Helper columns to leave out' --corr 'Spearman\'s rho of two columns, or a matrix of them' --copula 'Default' --df 'The t copula\'s degrees of freedom' --nearest 'Move correlations that cannot be reached' --joint 'With sobol or halton' --now 'What now() and today() give' --scale 'Multiply the rows of every table that has no parent' --paths 'Independent paths, numbered in a path column' --last 'Only the last row of each path' --where 'Only the rows where this holds'
                __rvgen_list common
            case words/table words/spec words/pick words/shuffle words/hist words/scatter words/summary words/compare/files after/check words/fit words/engine-test value/--output value/-o value/--plot value/--uniforms value/--input value/--spec value/--like value/--corr value/--rest value/mvn/--sigma value/mvt/--sigma value/mvn-mix/--sigma value/wishart/--sigma value/compare/mvn/--sigma value/--cov value/mvn/--sd value/mvt/--sd value/wishart/--sd value/mvn/--mean value/mvt/--mean value/mvn-mix/--mean value/--weights value/categorical/--labels value/dirichlet/--alpha value/--probs value/--matrix value/process/arma/--start value/--states value/process/poisson/--rate value/process/queue/--rate value/process/poisson/--lambda value/--arrival-rate value/--ar value/process/arma/--phi value/--ma value/process/arma/--theta value/--x0 value/--start-innovations value/categorical/--p value/categorical/--prob value/--values value/--choices value/--w value/--data
                printf '%s\t%s\n' @files ''
            case flags/spec
                printf '%s\t%s\n' --output 'Write the spec here' --dialect 'The database that the SQL is for' --only 'From a schema, fill only these tables and those that they need' --exclude 'From a schema, give these tables no rows' --schema 'The schema to use, of those in an OpenAPI file or under $defs' --keep 'In a look-alike, list these columns\' real values, however rare' --mask 'In a look-alike, make these columns up, though they could be listed' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --help 'Show the help' --help-all 'Show every option'
            case flags/pick
                printf '%s\t%s\n' --echo 'The arguments are the lines' --header 'The first line stays first' --csv 'A line break in quotes does not end a record' --zero-terminated 'Lines end in NUL, not newline' --seed 'An integer or any text' --output 'Default' --count 'How many lines, or a share such as 80%' --replace 'A line may come again' --fraction 'Keep each line with this chance, in order' --weight 'Chances in proportion to this column' --by 'Pick -n of each group in this column, or in A,B' --where 'Only the rows where this holds, such as \'status < 500\'' --in-order 'Keep the input\'s order' --rest 'Write the other lines here, with the header' --memory 'Use a temporary file past this size' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --skip-lines 'Leave out the first N lines, and the last M' --help 'Show the help' --help-all 'Show every option'
            case flags/shuffle
                printf '%s\t%s\n' --echo 'The arguments are the lines' --header 'The first line stays first' --csv 'A line break in quotes does not end a record' --zero-terminated 'Lines end in NUL, not newline' --seed 'An integer or any text' --output 'Default' --memory 'Use a temporary file past this size' --help 'Show the help' --help-all 'Show every option'
            case flags/mvn
                printf '%s\t%s\n' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --sigma 'The matrix' --corr 'A correlation matrix, in place of --sigma' --sd 'The sds that go with the correlations' --dim 'The number of dimensions' --rho 'One correlation for every pair' --ar1 'The correlation R^k of columns k apart' --decomp 'chol, eigen, svd, or auto' --nearest 'Repair an indefinite matrix, keeping its variances' --mean 'The mean' --show-factor 'Write the factor Q, with QᵀQ = Σ, and draw nothing' --eigen 'As --show-factor, but write each eigenvalue of Σ and its eigenvector' --exact-moments 'Give the sample exactly this mean and covariance' --uniforms 'Run the method on your own uniforms, in order'
                __rvgen_list common
            case flags/mvt
                printf '%s\t%s\n' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --df 'The degrees of freedom, above 0' --sigma 'The matrix' --corr 'A correlation matrix, in place of --sigma' --sd 'The sds that go with the correlations' --dim 'The number of dimensions' --rho 'One correlation for every pair' --ar1 'The correlation R^k of columns k apart' --decomp 'chol, eigen, svd, or auto' --nearest 'Repair an indefinite matrix, keeping its variances' --mean 'The mean'
                __rvgen_list common
            case flags/mvn-mix
                printf '%s\t%s\n' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --weights 'The components\' relative weights' --mean 'The mean of one component' --sigma 'One covariance matrix for all, or one for each' --labels 'Add the column `component`, counted from 1' --decomp 'chol, eigen, svd, or auto' --nearest 'Repair an indefinite matrix, keeping its variances'
                __rvgen_list common
            case flags/wishart
                printf '%s\t%s\n' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --df 'Any number above d - 1, or a whole one from 1' --sigma 'The matrix' --corr 'A correlation matrix, in place of --sigma' --sd 'The sds that go with the correlations' --dim 'The number of dimensions' --rho 'One correlation for every pair' --ar1 'The correlation R^k of columns k apart' --decomp 'chol, eigen, svd, or auto' --nearest 'Repair an indefinite matrix, keeping its variances' --inverse 'Inverse Wishart, with the mean Σ / (df - d - 1)'
                __rvgen_list common
            case flags/sphere
                printf '%s\t%s\n' --dim 'Coordinates' --radius 'The radius' --ball 'Fill the inside too'
                __rvgen_list common
            case flags/dirichlet
                printf '%s\t%s\n' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --alpha 'The shapes' --dim 'The number of shares, for one --alpha'
                __rvgen_list common
            case flags/multinomial
                printf '%s\t%s\n' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --trials 'The sum of a row' --probs 'Probabilities that sum to 1' --weights 'Relative weights, in place of --probs'
                __rvgen_list common
            case flags/process/markov
                printf '%s\t%s\n' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --matrix 'A row for each state that is left and a column for each that is entered' --start 'A state, stationary, or a probability for each state' --states 'The states\' names' --paths 'Independent paths, numbered in a path column' --last 'Only the last row of each path'
                __rvgen_list common
            case flags/process/ctmc
                printf '%s\t%s\n' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --matrix 'A row for each state that is left and a column for each that is entered' --start 'A state, stationary, or a probability for each state' --states 'The states\' names' --until 'Run to this time' --paths 'Independent paths, numbered in a path column' --last 'Only the last row of each path'
                __rvgen_list common
            case flags/process/poisson
                printf '%s\t%s\n' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --rate 'Arrivals per unit of time' --from 'The time to start at' --until 'Run to this time' --given 'Exactly N arrivals between --from and --until' --rate-max 'The bound for thinning' --period 'Repeat a table of rates this often' --paths 'Independent paths, numbered in a path column' --last 'Only the last row of each path'
                __rvgen_list common
            case flags/process/renewal
                printf '%s\t%s\n' --gap 'The time between arrivals' --until 'Run to this time' --paths 'Independent paths, numbered in a path column' --last 'Only the last row of each path'
                __rvgen_list common
            case flags/process/queue
                printf '%s\t%s\n' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --arrival 'The time between arrivals' --rate 'In place of --arrival, Poisson arrivals' --service 'The length of a service' --servers 'The number of servers, or inf' --capacity 'The most customers present, those in service included' --from 'The time to start at' --until 'Run to this time' --period 'Repeat a table of rates this often' --paths 'Independent paths, numbered in a path column' --last 'Only the last row of each path'
                __rvgen_list common
            case flags/process/arma
                printf '%s\t%s\n' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --ar 'φ_1, φ_2, ' --ma 'θ_1, θ_2, ' --diff 'Sum the series this many times' --mean 'Added to X, so with --diff a drift' --sd 'The sd of normal innovations' --innovations 'The distribution of ε' --start 'The values before the first row, oldest first' --start-innovations 'The ε before the first row, oldest first' --paths 'Independent paths, numbered in a path column' --last 'Only the last row of each path'
                __rvgen_list common
            case flags/process/ear
                printf '%s\t%s\n' --phi 'The lag-1 correlation, from 0 to below 1' --rate 'The marginal\'s rate' --paths 'Independent paths, numbered in a path column' --last 'Only the last row of each path'
                __rvgen_list common
            case flags/process/arp
                printf '%s\t%s\n' --phi 'The lag-1 correlation of the Gaussian series, inside ±1' --shape 'Pareto\'s tail index' --scale 'Pareto\'s least value' --paths 'Independent paths, numbered in a path column' --last 'Only the last row of each path'
                __rvgen_list common
            case flags/process/arta
                printf '%s\t%s\n' --phi 'The lag-1 correlation of the Gaussian series, inside ±1' --marginal 'The distribution of every value' --paths 'Independent paths, numbered in a path column' --last 'Only the last row of each path'
                __rvgen_list common
            case flags/process/brownian
                printf '%s\t%s\n' --start 'The value at time 0' --drift 'The drift per unit of time' --end 'Make a bridge with this value at --until, or in the last row' --dt 'The time between rows' --until 'Run to this time' --sigma 'The sd per root of unit time' --paths 'Independent paths, numbered in a path column' --last 'Only the last row of each path'
                __rvgen_list common
            case flags/process/gbm
                printf '%s\t%s\n' --start 'The value at time 0, above 0' --drift 'The drift per unit of time' --dt 'The time between rows' --until 'Run to this time' --sigma 'The sd per root of unit time' --paths 'Independent paths, numbered in a path column' --last 'Only the last row of each path'
                __rvgen_list common
            case flags/process/ou
                printf '%s\t%s\n' --start 'The value at time 0' --theta 'The speed of return, above 0' --mean 'The level returned to' --drift 'A constant push, which moves the level by drift/theta' --dt 'The time between rows' --until 'Run to this time' --sigma 'The sd per root of unit time' --paths 'Independent paths, numbered in a path column' --last 'Only the last row of each path'
                __rvgen_list common
            case flags/process/walk
                printf '%s\t%s\n' --step 'The distribution of a step' --start 'The value at time 0' --paths 'Independent paths, numbered in a path column' --last 'Only the last row of each path'
                __rvgen_list common
            case flags/hist
                printf '%s\t%s\n' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --dtype 'The type of the values of --input-format bin' --extract 'Read the first group of each matching line of a log, as in \'took=(\\S+)\'' --where 'Only the rows where this holds, such as \'status < 500\'' --tee 'Pass the input on to stdout, and report on stderr' --column 'A column by name, or by number from 1 (-1 is the last)' --percentiles 'Percentiles to show, such as 50,95,99.9' --by 'Group by columns, or by file' --every 'Periods of a time or a number' --weight 'A column that says how much each row counts, as from uniq -c' --bins 'How many bins' --bin-width 'The width of each bin' --edges 'The edges of the bins, in rising order' --range 'The ends of the bins' --cumulative 'Running shares' --log-x 'A log scale for the values' --log-y 'A log scale for the counts' --json 'Print the figures as JSON in place of text' --live 'Redraw in place while the rows come' --against 'Set a distribution beside the data, such as \'gamma(2)\'' --plot 'Save the chart as a .png, .svg or .pdf file' --help 'Show the help' --help-all 'Show every option'
            case flags/scatter
                printf '%s\t%s\n' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --dtype 'The type of the values of --input-format bin' --extract 'Read the first group of each matching line of a log, as in \'took=(\\S+)\'' --where 'Only the rows where this holds, such as \'status < 500\'' --tee 'Pass the input on to stdout, and report on stderr' --column 'A column by name, or by number from 1 (-1 is the last)' --percentiles 'Percentiles to show, such as 50,95,99.9' --by 'Group by columns, or by file' --every 'Periods of a time or a number' --weight 'A column that says how much each row counts, as from uniq -c' --json 'Print the figures as JSON in place of text' --live 'Redraw in place while the rows come' --range 'The ends of the x axis' --y-range 'The ends of the y axis' --log-x 'A log scale across' --log-y 'A log scale upwards' --plot 'Save the chart as a .png, .svg or .pdf file' --help 'Show the help' --help-all 'Show every option'
            case flags/summary
                printf '%s\t%s\n' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --dtype 'The type of the values of --input-format bin' --extract 'Read the first group of each matching line of a log, as in \'took=(\\S+)\'' --where 'Only the rows where this holds, such as \'status < 500\'' --tee 'Pass the input on to stdout, and report on stderr' --column 'A column by name, or by number from 1 (-1 is the last)' --percentiles 'Percentiles to show, such as 50,95,99.9' --by 'Group by columns, or by file' --every 'Periods of a time or a number' --weight 'A column that says how much each row counts, as from uniq -c' --json 'Print the figures as JSON in place of text' --live 'Redraw in place while the rows come' --against 'Set a distribution beside the data, such as \'gamma(2)\'' --help 'Show the help' --help-all 'Show every option'
            case flags/compare/files
                printf '%s\t%s\n' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --dtype 'The type of the values of --input-format bin' --extract 'Read the first group of each matching line of a log, as in \'took=(\\S+)\'' --where 'Only the rows where this holds, such as \'status < 500\'' --tee 'Pass the input on to stdout, and report on stderr' --column 'The column to compare, by name or by number from 1' --percentiles 'Percentiles to show, such as 50,95,99.9' --bins 'How many bins' --bin-width 'The width of each bin' --edges 'The edges of the bins, in rising order' --range 'The ends of the bins' --cumulative 'Running shares' --log-x 'A log scale for the values' --log-y 'A log scale for the counts' --json 'Print the figures as JSON in place of text' --live 'Redraw in place while the rows come' --plot 'Save the chart as a .png, .svg or .pdf file' --help 'Show the help' --help-all 'Show every option'
            case flags/check
                printf '%s\t%s\n' --json 'Print the figures as JSON in place of text' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --dtype 'The type of the values of --input-format bin' --extract 'Read the first group of each matching line of a log, as in \'took=(\\S+)\'' --where 'Only the rows where this holds, such as \'status < 500\'' --tee 'Pass the input on to stdout, and report on stderr' --column 'The column to check, by name or by number from 1' --alpha 'The chance that true data fails, for all tests together' --help 'Show the help' --help-all 'Show every option'
            case words/check words/info
                printf '%s\t%s\n' custom 'A formula of your own'
                __rvgen_list laws
            case flags/fit
                printf '%s\t%s\n' --json 'Print the figures as JSON in place of text' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --dtype 'The type of the values of --input-format bin' --extract 'Read the first group of each matching line of a log, as in \'took=(\\S+)\'' --where 'Only the rows where this holds, such as \'status < 500\'' --tee 'Pass the input on to stdout, and report on stderr' --column 'The column to fit, by name or by number from 1' --law 'Only these distributions, or normal-mix2 and the like' --fix 'Hold a parameter at a value' --process 'Fit the order of the values too' --weight 'A column that says how much each row counts, as from uniq -c' --expression 'Print only the best expression, or the process\'s command' --plot 'Save the chart as a .png, .svg or .pdf file' --help 'Show the help' --help-all 'Show every option'
            case flags/lcg
                printf '%s\t%s\n' --a 'The multiplier' --c 'The increment' --m 'The modulus, up to 2^64' --preset 'minstd, randu, mmix' --unit 'Write X/m in place of X' --analyze 'Give the period, the Hull-Dobell conditions and the spectral test'
                __rvgen_list common
            case flags/bits
                __rvgen_list common
            case flags/engine-test
                printf '%s\t%s\n' --json 'Print the figures as JSON in place of text' --seed 'An integer or any text' --engine 'The source of uniforms' --antithetic 'Make rows in pairs, from u and from 1 - u' --stratified 'One uniform from each of n equal strata' --uniforms 'The same as FILE' --count 'How many uniforms' --alpha 'The chance that a good source fails any test' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --help 'Show the help' --help-all 'Show every option'
            case flags/list
                printf '%s\t%s\n' --json 'Print the figures as JSON in place of text' --help 'Show the help' --help-all 'Show every option'
            case flags/info
                printf '%s\t%s\n' --json 'Print the figures as JSON in place of text' --percentiles 'The percentiles to give' --at 'Give the cdf, P(X <= x), and P(X > x) at these points' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --help 'Show the help' --help-all 'Show every option'
            case flags/compare
                printf '%s\t%s\n' --json 'Print the figures as JSON in place of text' --count 'Rows for each' --seed 'An integer or any text' --proposal 'The distribution of the candidates' --bound 'A c with density <= c * the proposal\'s density' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --help 'Show the help' --help-all 'Show every option'
            case words/compare
                printf '%s\t%s\n' files 'Two runs, and how they differ: compare BEFORE AFTER' mvn 'Time the three decompositions' custom 'A formula of your own'
                __rvgen_list laws
            case flags/compare/mvn
                printf '%s\t%s\n' --json 'Print the figures as JSON in place of text' --dim 'The dimension, for correlations 0.5^|i-j|' --sigma 'A covariance matrix of your own' --count 'Rows for each' --seed 'An integer or any text' --delimiter 'What separates cells' --decimal 'The decimal mark' --encoding 'The encoding of text, such as cp1252' --input-header 'Whether the first row holds names' --no-input-header 'Whether the first row holds names' --input-format 'text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow, bin' --missing 'A cell that stands for a missing value, such as -999, or \'*\' for any that does not fit its column' --type 'Read a column as number, label, date, timestamp, duration, size, or a unit such as ms' --date-format 'How dates are written, such as %d/%m/%Y' --skip-lines 'Leave out the first N lines, and the last M' --sheet 'A workbook\'s sheet, by name or number' --help 'Show the help' --help-all 'Show every option'
            case flags/completions
                printf '%s\t%s\n' --help 'Show the help' --help-all 'Show every option'
            case words/completions
                printf '%s\t%s\n' bash '' zsh '' fish ''
            case flags/law/uniform flags/law/loguniform
                printf '%s\t%s\n' --low 'The lower end' --high 'The upper end' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point'
            case name/uniform name/unif
                printf '%s\t%s\n' uniform ''
            case flags/law/exp
                printf '%s\t%s\n' --rate 'Events per unit of time' --scale 'The mean, 1/rate' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/exp name/exponential name/expon
                printf '%s\t%s\n' exp ''
            case flags/law/normal
                printf '%s\t%s\n' --mean 'The mean' --sd 'The standard deviation' --variance 'Sd squared' --terms 'The uniforms in each sum' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/normal name/gaussian name/gauss name/norm
                printf '%s\t%s\n' normal ''
            case flags/law/halfnormal
                printf '%s\t%s\n' --sd 'The normal\'s standard deviation' --mean 'Solve for this mean' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/halfnormal name/halfnorm
                printf '%s\t%s\n' halfnormal ''
            case flags/law/lognormal
                printf '%s\t%s\n' --meanlog 'The mean of the logarithm' --sdlog 'The standard deviation of the logarithm' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/lognormal name/lognorm name/lnorm
                printf '%s\t%s\n' lognormal ''
            case flags/law/gamma
                printf '%s\t%s\n' --shape 'The shape' --rate 'The rate, 1/scale' --scale 'The scale, 1/rate' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/gamma
                printf '%s\t%s\n' gamma ''
            case flags/law/erlang
                printf '%s\t%s\n' --k 'The number of stages' --rate 'The rate, 1/scale' --scale 'The scale, 1/rate' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/erlang
                printf '%s\t%s\n' erlang ''
            case flags/law/beta
                printf '%s\t%s\n' --a 'The first shape' --b 'The second shape' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/beta
                printf '%s\t%s\n' beta ''
            case flags/law/chisq
                printf '%s\t%s\n' --df 'The degrees of freedom' --ncp 'The noncentrality' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/chisq name/chi2 name/chisquare name/chisquared
                printf '%s\t%s\n' chisq ''
            case flags/law/t
                printf '%s\t%s\n' --df 'The degrees of freedom' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/t name/student name/studentt name/studentst
                printf '%s\t%s\n' t ''
            case flags/law/f
                printf '%s\t%s\n' --df1 'The numerator\'s degrees of freedom' --df2 'The denominator\'s degrees of freedom' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/f name/fisher name/snedecor
                printf '%s\t%s\n' f ''
            case flags/law/cauchy flags/law/laplace flags/law/logistic flags/law/gumbel flags/law/landau
                printf '%s\t%s\n' --loc 'The location' --scale 'The scale' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/cauchy name/lorentz
                printf '%s\t%s\n' cauchy ''
            case name/laplace name/doubleexponential
                printf '%s\t%s\n' laplace ''
            case flags/law/triangular flags/law/pert
                printf '%s\t%s\n' --low 'The lower end' --mode 'The likeliest value' --high 'The upper end' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point'
            case name/triangular name/triang name/triangle
                printf '%s\t%s\n' triangular ''
            case flags/law/power
                printf '%s\t%s\n' --a 'The exponent of the cdf' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/power
                printf '%s\t%s\n' power ''
            case flags/law/weibull flags/law/frechet flags/law/loglogistic flags/law/invgamma
                printf '%s\t%s\n' --shape 'The shape' --scale 'The scale' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/weibull
                printf '%s\t%s\n' weibull ''
            case flags/law/pareto
                printf '%s\t%s\n' --shape 'The tail index' --scale 'The least value' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/pareto
                printf '%s\t%s\n' pareto ''
            case name/frechet name/invweibull
                printf '%s\t%s\n' frechet ''
            case name/loglogistic name/fisk
                printf '%s\t%s\n' loglogistic ''
            case name/invgamma name/inversegamma
                printf '%s\t%s\n' invgamma ''
            case name/logistic name/logis
                printf '%s\t%s\n' logistic ''
            case name/gumbel
                printf '%s\t%s\n' gumbel ''
            case name/landau
                printf '%s\t%s\n' landau ''
            case flags/law/gev flags/law/gpd
                printf '%s\t%s\n' --shape 'Above 0 a heavy tail, below 0 an upper end' --loc 'The location' --scale 'The scale' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/gev
                printf '%s\t%s\n' gev ''
            case name/gpd name/genpareto
                printf '%s\t%s\n' gpd ''
            case flags/law/skewnormal
                printf '%s\t%s\n' --shape 'Above 0 it leans right' --loc 'The location' --scale 'The scale' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/skewnormal name/skewnorm
                printf '%s\t%s\n' skewnormal ''
            case flags/law/exppow
                printf '%s\t%s\n' --shape 'The exponent' --loc 'The location' --scale 'The scale' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/exppow name/gennorm
                printf '%s\t%s\n' exppow ''
            case flags/law/stable
                printf '%s\t%s\n' --alpha 'The tail index' --beta 'The skewness' --loc 'The location' --scale 'The scale' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/stable name/levystable
                printf '%s\t%s\n' stable ''
            case flags/law/rayleigh
                printf '%s\t%s\n' --scale 'The scale' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/rayleigh
                printf '%s\t%s\n' rayleigh ''
            case flags/law/invgauss
                printf '%s\t%s\n' --mean 'The mean' --shape 'The shape' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/invgauss name/wald name/inversegaussian
                printf '%s\t%s\n' invgauss ''
            case flags/law/vonmises
                printf '%s\t%s\n' --mean 'The mean direction' --kappa 'The concentration' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/vonmises
                printf '%s\t%s\n' vonmises ''
            case name/pert name/betapert
                printf '%s\t%s\n' pert ''
            case name/loguniform name/reciprocal
                printf '%s\t%s\n' loguniform ''
            case flags/law/bernoulli
                printf '%s\t%s\n' --p 'The probability of a success' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/bernoulli name/bern
                printf '%s\t%s\n' bernoulli ''
            case flags/law/binomial
                printf '%s\t%s\n' --trials 'The number of trials' --p 'The probability of a success' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/binomial name/binom
                printf '%s\t%s\n' binomial ''
            case flags/law/geometric
                printf '%s\t%s\n' --p 'The probability of a success' --counting 'Trials from 1, failures from 0' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/geometric name/geom
                printf '%s\t%s\n' geometric ''
            case flags/law/negbinomial
                printf '%s\t%s\n' --r 'The number of successes' --p 'The probability of a success' --counting 'Failures from 0, trials from r' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/negbinomial name/nbinom name/negbin name/negbinom name/negativebinomial
                printf '%s\t%s\n' negbinomial ''
            case flags/law/poisson
                printf '%s\t%s\n' --rate 'The mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/poisson name/pois
                printf '%s\t%s\n' poisson ''
            case flags/law/hypergeometric
                printf '%s\t%s\n' --good 'The good items in the population' --bad 'The bad items in the population' --draws 'The items drawn' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/hypergeometric name/hypergeom name/hyper
                printf '%s\t%s\n' hypergeometric ''
            case flags/law/randint
                printf '%s\t%s\n' --low 'The least value' --high 'The greatest value' --replace 'Whether a value may come up again' --no-replace 'Whether a value may come up again' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point'
            case name/randint name/integers name/discreteuniform
                printf '%s\t%s\n' randint ''
            case flags/law/zipf
                printf '%s\t%s\n' --a 'The exponent' --max 'The greatest rank' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/zipf name/zeta name/zipfian
                printf '%s\t%s\n' zipf ''
            case flags/law/logarithmic
                printf '%s\t%s\n' --p 'The ratio of the series' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/logarithmic name/logseries name/logser
                printf '%s\t%s\n' logarithmic ''
            case flags/law/betabinomial
                printf '%s\t%s\n' --trials 'The number of trials' --a 'The first shape' --b 'The second shape' --mean 'Solve for this mean' --sd 'Solve for this standard deviation' --variance 'Solve for this variance' --median 'Solve for this median' --p5 'Solve for this 5% point' --p95 'Solve for this 95% point' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/betabinomial name/betabinom
                printf '%s\t%s\n' betabinomial ''
            case flags/law/categorical
                printf '%s\t%s\n' --values 'The outcomes' --probs 'Their probabilities' --weights 'Their relative weights' --replace 'Whether a value may come up again' --no-replace 'Whether a value may come up again' --data 'The outcomes' --column 'The column of the file' --weight 'The file\'s column of weights' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/categorical name/choice name/discrete
                printf '%s\t%s\n' categorical ''
            case flags/law/empirical
                printf '%s\t%s\n' --data 'The observations' --column 'The column of the file' --bandwidth 'The kernel\'s sd' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/empirical
                printf '%s\t%s\n' empirical ''
            case flags/law/custom
                printf '%s\t%s\n' --pdf 'A density in x, which need not integrate to 1' --cdf 'A distribution function in x' --quantile 'A quantile function in u' --pmf 'Probabilities in k, which need not sum to 1' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/custom
                printf '%s\t%s\n' custom ''
            case flags/law/expression
                printf '%s\t%s\n' --low 'The least value allowed, itself included' --high 'The greatest value allowed, itself included'
            case name/expression
                printf '%s\t%s\n' expression ''
            case value/table/--method
                printf '%s\t%s\n' auto '' inverse ''
            case value/mvn/--method
                printf '%s\t%s\n' auto '' inverse '' ziggurat '' box-muller '' polar '' rejection '' clt '' inverse-approx '' r-inversion '' chol '' eigen '' svd ''
            case value/mvt/--method
                printf '%s\t%s\n' auto '' ratio ''
            case value/mvn-mix/--method
                printf '%s\t%s\n' auto '' composition ''
            case value/wishart/--method
                printf '%s\t%s\n' auto '' bartlett '' direct ''
            case value/sphere/--method
                printf '%s\t%s\n' auto '' normal '' rejection ''
            case value/dirichlet/--method
                printf '%s\t%s\n' auto '' gamma ''
            case value/multinomial/--method
                printf '%s\t%s\n' auto '' binomial ''
            case value/process/markov/--method value/process/ctmc/--method value/process/renewal/--method value/process/queue/--method value/process/arma/--method value/process/ear/--method value/process/arp/--method value/process/arta/--method value/process/walk/--method value/lcg/--method value/bits/--method
                printf '%s\t%s\n' auto ''
            case value/process/poisson/--method
                printf '%s\t%s\n' auto '' thinning '' inverse ''
            case value/process/brownian/--method
                printf '%s\t%s\n' auto '' exact '' donsker ''
            case value/process/gbm/--method value/process/ou/--method
                printf '%s\t%s\n' auto '' exact ''
            case value/uniform/--method value/loglogistic/--method value/logistic/--method value/loguniform/--method
                printf '%s\t%s\n' auto '' inverse '' rejection ''
            case value/exp/--method value/halfnormal/--method value/power/--method value/weibull/--method value/pareto/--method value/frechet/--method value/gumbel/--method value/gev/--method value/gpd/--method value/rayleigh/--method
                printf '%s\t%s\n' auto '' inverse '' ziggurat '' rejection ''
            case value/normal/--method
                printf '%s\t%s\n' auto '' inverse '' ziggurat '' box-muller '' polar '' rejection '' clt '' inverse-approx '' r-inversion ''
            case value/lognormal/--method
                printf '%s\t%s\n' auto '' inverse '' ziggurat '' r-inversion '' rejection ''
            case value/gamma/--method value/erlang/--method
                printf '%s\t%s\n' auto '' inverse '' numpy '' marsaglia-tsang '' convolution '' rejection ''
            case value/beta/--method
                printf '%s\t%s\n' auto '' inverse '' numpy '' johnk '' gamma-ratio '' rejection '' order-statistic ''
            case value/chisq/--method
                printf '%s\t%s\n' auto '' inverse '' numpy '' convolution '' gamma '' rejection ''
            case value/t/--method value/f/--method
                printf '%s\t%s\n' auto '' inverse '' numpy '' ratio '' rejection ''
            case value/cauchy/--method
                printf '%s\t%s\n' auto '' inverse '' ratio '' rejection ''
            case value/laplace/--method value/expression/--method
                printf '%s\t%s\n' auto '' inverse '' composition '' rejection ''
            case value/triangular/--method value/skewnormal/--method
                printf '%s\t%s\n' auto '' inverse '' convolution '' rejection ''
            case value/invgamma/--method value/exppow/--method value/pert/--method
                printf '%s\t%s\n' auto '' inverse '' numpy '' rejection ''
            case value/landau/--method value/stable/--method
                printf '%s\t%s\n' auto '' inverse '' cms '' rejection ''
            case value/invgauss/--method
                printf '%s\t%s\n' auto '' inverse '' two-roots '' rejection ''
            case value/vonmises/--method
                printf '%s\t%s\n' auto '' inverse '' best-fisher '' rejection ''
            case value/bernoulli/--method value/categorical/--method
                printf '%s\t%s\n' auto '' inverse '' guide '' alias '' sequential '' sorted '' rejection ''
            case value/binomial/--method
                printf '%s\t%s\n' auto '' inverse '' guide '' alias '' sequential '' sorted '' numpy '' convolution '' rejection ''
            case value/geometric/--method
                printf '%s\t%s\n' auto '' inverse '' guide '' alias '' sequential '' sorted '' ziggurat '' trials '' rejection ''
            case value/negbinomial/--method
                printf '%s\t%s\n' auto '' inverse '' guide '' alias '' sequential '' sorted '' numpy '' convolution '' mixture '' rejection ''
            case value/poisson/--method
                printf '%s\t%s\n' auto '' inverse '' guide '' alias '' sequential '' sorted '' numpy '' product '' normal-approx '' rejection ''
            case value/hypergeometric/--method value/betabinomial/--method
                printf '%s\t%s\n' auto '' inverse '' guide '' alias '' sequential '' sorted '' numpy '' rejection ''
            case value/randint/--method
                printf '%s\t%s\n' auto '' inverse '' guide '' alias '' sequential '' sorted '' lemire '' rejection ''
            case value/zipf/--method
                printf '%s\t%s\n' auto '' inverse '' guide '' alias '' sequential '' sorted '' pareto-envelope '' rejection ''
            case value/logarithmic/--method
                printf '%s\t%s\n' auto '' inverse '' guide '' alias '' sequential '' sorted '' mixture '' rejection ''
            case value/empirical/--method
                printf '%s\t%s\n' auto '' inverse '' guide '' alias '' sequential '' sorted '' resample '' interpolate '' kde '' rejection ''
            case value/custom/--method
                printf '%s\t%s\n' auto '' inverse '' unuran '' alias '' guide '' rejection ''
            case value/--engine
                printf '%s\t%s\n' pcg64dxsm '' pcg64 '' philox '' sfc64 '' mt19937 '' lcg '' minstd '' randu '' mmix '' middle-square '' r '' sobol '' halton ''
            case value/--format value/-f
                printf '%s\t%s\n' csv '' tsv '' text '' jsonl '' json '' bin '' npy '' parquet '' arrow '' xlsx '' sql '' sqlite ''
            case value/--dtype
                printf '%s\t%s\n' float64 '' float32 '' float16 '' int64 '' int32 '' int16 '' int8 '' uint64 '' uint32 '' uint16 '' uint8 ''
            case value/--dialect
                printf '%s\t%s\n' sqlite '' postgres '' mysql ''
            case value/--decimal
                printf '%s\t%s\n' point '' comma ''
            case value/--input-format
                printf '%s\t%s\n' text '' csv '' tsv '' json '' jsonl '' xlsx '' npy '' parquet '' arrow '' bin ''
            case value/--proposal value/--gap value/--arrival value/--service value/--innovations value/--marginal value/--step value/--against
                __rvgen_list laws
            case value/--copula
                printf '%s\t%s\n' gaussian '' t ''
            case value/--decomp
                printf '%s\t%s\n' auto '' chol '' eigen '' svd ''
            case value/--process
                printf '%s\t%s\n' markov '' arma ''
            case value/--preset
                printf '%s\t%s\n' minstd '' randu '' mmix ''
            case value/--counting
                printf '%s\t%s\n' trials '' failures ''
            case common
                printf '%s\t%s\n' --method 'The algorithm' --count 'Rows' --skip 'Start after the first K rows' --shard 'Only the I-th of N slices of the rows' --jobs 'Workers' --seed 'An integer or any text' --engine 'The source of uniforms' --antithetic 'Make rows in pairs, from u and from 1 - u' --stratified 'One uniform from each of n equal strata' --explain 'Tell the seed, method and costs on stderr' --output 'Default' --format 'csv, tsv, text, jsonl, json, bin, npy, parquet, arrow, xlsx, sql, sqlite' --bytes 'In place of -n' --dtype 'For bin and npy' --header 'Column names' --no-header 'Column names' --decimals 'Fixed decimals' --na 'A missing value in csv and tsv' --inf 'Infinity in JSON' --spreadsheet 'Guard labels that look like formulas, and add a BOM' --verbatim 'Write text that a spreadsheet would run, as it is' --nest 'In JSON, write user.id as id inside user' --pace 'Let rows out at a rate such as 50/s, or at a column\'s times' --speed 'Replay that column X times as fast' --dialect 'For sql' --table 'One of related tables, or the name in SQL' --data-only 'In SQL, add rows to tables that exist' --parts 'Write N part files into -o DIR' --scheduler 'Have this Dask cluster write the parts' --percentiles 'Percentiles to show, such as 50,95,99.9' --by 'Group by columns, or by file' --every 'Periods of a time or a number' --weight 'A column that says how much each row counts, as from uniq -c' --bins 'How many bins' --bin-width 'The width of each bin' --edges 'The edges of the bins, in rising order' --range 'The ends of the bins' --cumulative 'Running shares' --log-x 'A log scale for the values' --log-y 'A log scale for the counts' --hist 'Draw a histogram in place of the rows' --summary 'Print moments and quantiles beside theory' --plot 'Save the chart as a .png, .svg or .pdf file' --json 'Print the figures as JSON in place of text' --live 'Redraw in place while the rows come' --help 'Show the help' --help-all 'Show every option'
        end
    end
end

function __rvgen
    set -l current (commandline -ct)
    set -l command ''
    set -l law ''
    set -l flag ''
    set -l joined ''
    for word in (commandline -opc)[2..]
        set -l longer (string trim -l -c / -- "$command/$word")
        if test -n "$flag"
            set flag ''
        else if string match -q -- '-*' $word
            string match -q -- '*=*' $word; or contains -- $word --analyse --analyze --antithetic --ball --csv --cumulative --data-only --echo --eigen --exact-moments --explain --expression --header --help --help-all --hist --in-order --input-header --inverse --joint --json --labels --last --live --log-x --log-y --nearest --nest --no-header --no-input-header --no-replace --replace --show-eigen --show-factor --show-u --spreadsheet --stratified --summary --tee --unit --verbatim --zero-terminated -e -h -r -z; or set flag $word
        else if test -z "$law"; and contains -- $longer sample table spec process pick shuffle mvn mvt mvn-mix wishart sphere dirichlet multinomial process/markov process/ctmc process/poisson process/renewal process/queue process/arma process/ear process/arp process/arta process/brownian process/gbm process/ou process/walk hist scatter summary compare/files check fit lcg bits engine-test list info compare compare/mvn completions
            set command $longer
        else if test -z "$law"; and contains -- "$command" sample check info compare
            set law (__rvgen_list "name/$word" | string split -f 1 \t) expression
            set law $law[1]
        end
    end
    if test -z "$flag"; and string match -q -- '--*=*' "$current"
        set flag (string split -m 1 -f 1 = -- $current)
        set current (string replace -- "$flag=" '' $current)
        set joined "$flag="
    end
    set -l keys "words/$command"
    if test -n "$flag"
        set keys "value/$law/$flag" "value/$command/$flag" "value/$flag"
    else if string match -q -- '-*' "$current"
        set keys "flags/$command" "flags/law/$law"
    else if test -n "$law"
        set keys "after/$command"
    end
    for entry in (__rvgen_list $keys)
        if string match -q -- '@files*' $entry
            printf '%s\n' $joined(__fish_complete_path "$current")
        else
            printf '%s\n' $joined$entry
        end
    end
end

complete -c rvgen -f -a '(__rvgen)'
