# Of the RDBES data model 1.19.29: how many fields each record has in an upload file and, for the fields that
# catchage uses, "long name: [position in that record, short name where it differs]". Names are without their prefix.
DE:
  width: 14
  fields:
    samplingScheme: [1, sampScheme]
    year: [3]
    stratumName: [4]
    hierarchy: [6]
SD:
  width: 3
  fields:
    country: [1, ctry]
    institution: [2, inst]
VS:
  width: 26
  fields:
    stratumName: [4]
    clustering: [5]
    clusterName: [6]
    numberTotal: [8, numTotal]
    numberSampled: [9, numSamp]
    selectionProb: [10, selProb]
    inclusionProb: [11, incProb]
    selectionMethod: [12, selectMeth]
    numberTotalClusters: [15, numTotalClusters]
    numberSampledClusters: [16, numSampClusters]
    selectionProbCluster: [17, selProbCluster]
    inclusionProbCluster: [18, incProbCluster]
    sampled: [19, samp]
    reasonNotSampled: [20, noSampReason]
TE:
  width: 26
  fields:
    stratumName: [4]
    clustering: [5]
    clusterName: [6]
    numberTotal: [8, numTotal]
    numberSampled: [9, numSamp]
    selectionProb: [10, selProb]
    inclusionProb: [11, incProb]
    selectionMethod: [12, selectMeth]
    numberTotalClusters: [15, numTotalClusters]
    numberSampledClusters: [16, numSampClusters]
    selectionProbCluster: [17, selProbCluster]
    inclusionProbCluster: [18, incProbCluster]
    sampled: [19, samp]
    reasonNotSampled: [20, noSampReason]
LO:
  width: 28
  fields:
    stratumName: [6]
    clustering: [7]
    clusterName: [8]
    numberTotal: [10, numTotal]
    numberSampled: [11, numSamp]
    selectionProb: [12, selProb]
    inclusionProb: [13, incProb]
    selectionMethod: [14, selectMeth]
    numberTotalClusters: [17, numTotalClusters]
    numberSampledClusters: [18, numSampClusters]
    selectionProbCluster: [19, selProbCluster]
    inclusionProbCluster: [20, incProbCluster]
    sampled: [21, samp]
    reasonNotSampled: [22, noSampReason]
OS:
  width: 32
  fields:
    samplingDate: [6, samDate]
    stratumName: [8]
    clustering: [9]
    clusterName: [10]
    numberTotal: [14, numTotal]
    numberSampled: [15, numSamp]
    selectionProb: [16, selProb]
    inclusionProb: [17, incProb]
    selectionMethod: [18, selectMeth]
    numberTotalClusters: [21, numTotalClusters]
    numberSampledClusters: [22, numSampClusters]
    selectionProbCluster: [23, selProbCluster]
    inclusionProbCluster: [24, incProbCluster]
    sampled: [25, samp]
    reasonNotSampled: [26, noSampReason]
FT:
  width: 35
  fields:
    stratumName: [4]
    clustering: [5]
    clusterName: [6]
    arrivalDate: [14, arvDate]
    numberTotal: [17, numTotal]
    numberSampled: [18, numSamp]
    selectionProb: [19, selProb]
    inclusionProb: [20, incProb]
    selectionMethod: [21, selectMeth]
    numberTotalClusters: [24, numTotalClusters]
    numberSampledClusters: [25, numSampClusters]
    selectionProbCluster: [26, selProbCluster]
    inclusionProbCluster: [27, incProbCluster]
    sampled: [28, samp]
    reasonNotSampled: [29, noSampReason]
FO:
  width: 66
  fields:
    stratumName: [3]
    clustering: [4]
    clusterName: [5]
    aggregationLevel: [7, aggLev]
    validity: [8, val]
    endDate: [12]
    area: [23]
    rectangle: [24, statRect]
    metier5: [33]
    metier6: [34]
    gear: [35]
    numberTotal: [48, numTotal]
    numberSampled: [49, numSamp]
    selectionProb: [50, selProb]
    inclusionProb: [51, incProb]
    selectionMethod: [52, selectMeth]
    numberTotalClusters: [55, numTotalClusters]
    numberSampledClusters: [56, numSampClusters]
    selectionProbCluster: [57, selProbCluster]
    inclusionProbCluster: [58, incProbCluster]
    sampled: [59, samp]
    reasonNotSampled: [60, noSampReason]
LE:
  width: 56
  fields:
    stratumName: [5]
    clustering: [6]
    clusterName: [7]
    date: [15]
    area: [18]
    rectangle: [19, statRect]
    metier5: [26]
    metier6: [27]
    gear: [28]
    numberTotal: [37, numTotal]
    numberSampled: [38, numSamp]
    selectionProb: [39, selProb]
    inclusionProb: [40, incProb]
    selectionMethod: [41, selectMeth]
    numberTotalClusters: [44, numTotalClusters]
    numberSampledClusters: [45, numSampClusters]
    selectionProbCluster: [46, selProbCluster]
    inclusionProbCluster: [47, incProbCluster]
    sampled: [48, samp]
    reasonNotSampled: [49, noSampReason]
SS:
  width: 34
  fields:
    stratumName: [3]
    clustering: [4]
    clusterName: [5]
    catchFraction: [7, catchFra]
    speciesListName: [10, specListName]
    useForCalculateZero: [11, useCalcZero]
    numberTotal: [15, numTotal]
    numberSampled: [17, numSamp]
    selectionProb: [18, selProb]
    inclusionProb: [19, incProb]
    selectionMethod: [20, selectMeth]
    numberTotalClusters: [23, numTotalClusters]
    numberSampledClusters: [24, numSampClusters]
    selectionProbCluster: [25, selProbCluster]
    inclusionProbCluster: [26, incProbCluster]
    sampled: [27, samp]
    reasonNotSampled: [28, noSampReason]
SA:
  width: 56
  fields:
    sequenceNumber: [1, seqNum]
    parentSequenceNumber: [2, parSequNum]
    stratumName: [4]
    speciesCode: [5, speCode]
    speciesCodeFAO: [6, speCodeFAO]
    catchCategory: [10, catchCat]
    landingCategory: [11, landCat]
    commSizeCat: [13, commCat]
    sex: [14]
    area: [16]
    rectangle: [17, statRect]
    metier5: [24]
    metier6: [25]
    gear: [26]
    totalWeightLive: [33, totalWtLive]
    sampleWeightLive: [34, sampWtLive]
    numberTotal: [35, numTotal]
    numberSampled: [36, numSamp]
    selectionProb: [37, selProb]
    inclusionProb: [38, incProb]
    selectionMethod: [39, selectMeth]
    lowerHierarchy: [41, lowHierarchy]
    sampled: [43, samp]
    reasonNotSampled: [44, noSampReason]
    totalWeightMeasured: [48, totalWtMes]
    sampleWeightMeasured: [50, sampWtMes]
    conversionFactorMeasLive: [51, conFacMeasLive]
FM:
  width: 14
  fields:
    classMeasured: [3, classMeas]
    numberAtUnit: [4, numAtUnit]
    typeMeasured: [5, typeMeas]
    conversionFactorAssessment: [9, conFacAssess]
    typeAssessment: [10, typeAssess]
BV:
  width: 23
  fields:
    nationalUniqueFishId: [1, fishId]
    stratification: [4]
    typeMeasured: [6, typeMeas]
    valueMeasured: [7, valueMeas]
    valueUnitOrScale: [8, valUnitScale]
    conversionFactorAssessment: [14, conFacAssess]
    typeAssessment: [15, typeAssess]
SL:
  width: 6
  fields:
    speciesListName: [3, speclistName]
IS:
  width: 3
  fields:
    commercialTaxon: [1, commTaxon]
    speciesCode: [2, sppCode]
CL:
  width: 59
  fields:
    vesselFlagCountry: [6, vesFlagCou]
    year: [7]
    quarter: [8, quar]
    month: [9]
    area: [10]
    statisticalRectangle: [11, statRect]
    speciesCode: [21, specCode]
    speciesFaoCode: [22, specFAO]
    landingCategory: [23, landCat]
    catchCategory: [24, catchCat]
    commercialSizeCategory: [27, sizeCat]
    metier6: [29]
    officialWeight: [40, offWeight]
    scientificWeight: [41, sciWeight]
VD:
  width: 11
  fields: {}
CE:
  width: 63
  fields: {}
