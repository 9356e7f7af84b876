about: Reading against weighing, at the cost of the present otoliths. It needs 50 fish that were both read and weighed.
columns:
  year: {type: integer, about: The year whose catch the samples are drawn from.}
  population: {type: text, about: "`fish`: the fish themselves, which is hard on the mixture. `normal`: a normal with their moments at each age, which flatters it."}
  method: {type: text, about: "`key` and `mixture of lengths` weigh nothing. `mixture` weighs every otolith."}
  n_read: {type: integer, about: Otoliths read.}
  n_weighed_only: {type: integer, about: Otoliths weighed and not read.}
  rmse: {type: number, about: "As in `plans`, but for simple random samples."}
  rmse_low: {type: number, about: Its lower 95% limit.}
  rmse_high: {type: number, about: Its upper 95% limit.}
  against: {type: text, about: The better of the two methods that weigh nothing.}
  gain_percent: {type: number, about: "In efficiency: that method's mean squared error over this one's, less one."}
  gain_percent_low: {type: number, about: Its lower 95% limit.}
  gain_percent_high: {type: number, about: Its upper 95% limit.}
  better_share: {type: number, about: Of the simulated samples in which this one came closer.}
  sign_test_p_value: {type: number, about: "Two-sided, on that share."}
  equivalent_read: {type: number, about: The read otoliths that would be as precise without weighing.}
  overall_gain_percent: {type: number, about: "The gain beside the error between PSUs, which weighing does not reduce."}
