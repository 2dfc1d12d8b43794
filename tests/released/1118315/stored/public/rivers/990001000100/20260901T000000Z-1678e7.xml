<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
  <Control>
    <Title>指定河川洪水予報</Title>
    <DateTime>2026-09-01T00:00:00Z</DateTime>
    <Status>通常</Status>
    <EditorialOffice>架空河川事務所</EditorialOffice>
    <PublishingOffice>架空河川事務所 架空気象台</PublishingOffice>
  </Control>
  <Head xmlns="http://xml.kishou.go.jp/jmaxml1/informationBasis1/">
    <Title>架空川レベル３氾濫警報</Title>
    <ReportDateTime>2026-09-01T09:00:00+09:00</ReportDateTime>
    <TargetDateTime>2026-09-01T09:00:00+09:00</TargetDateTime>
    <EventID>990001000100</EventID>
    <InfoType>発表</InfoType>
    <Serial>1</Serial>
    <InfoKind>指定河川洪水予報</InfoKind>
    <InfoKindVersion>1.1_1</InfoKindVersion>
    <Headline>
      <Text>【警戒レベル３相当情報［洪水］】〔新規〕架空川では、避難判断水位に到達し、今後、水位はさらに上昇する見込み</Text>
      <Information type="指定河川洪水予報（予報区域）">
        <Item>
          <Kind>
            <Name>レベル３氾濫警報</Name>
            <Code>30</Code>
            <Condition>レベル３氾濫警報（発表）</Condition>
          </Kind>
          <Areas codeType="指定河川洪水予報（予報区域）">
            <Area>
              <Name>架空川</Name>
              <Code>990001000100</Code>
            </Area>
          </Areas>
        </Item>
      </Information>
      <Information type="指定河川洪水予報（河川）">
        <Item>
          <Kind>
            <Name>レベル３氾濫警報</Name>
            <Code>30</Code>
            <Condition>レベル３氾濫警報（発表）</Condition>
          </Kind>
          <Areas codeType="河川">
            <Area>
              <Name>架空川</Name>
              <Code>9900010001</Code>
            </Area>
          </Areas>
        </Item>
      </Information>
      <Information type="指定河川洪水予報（府県予報区等）">
        <Item>
          <Kind>
            <Name>レベル３氾濫警報</Name>
            <Code>30</Code>
            <Condition>レベル３氾濫警報（発表）</Condition>
          </Kind>
          <Areas codeType="気象情報／府県予報区・細分区域等">
            <Area>
              <Name>山口県</Name>
              <Code>350000</Code>
            </Area>
          </Areas>
        </Item>
      </Information>
    </Headline>
  </Head>
  <Body xmlns="http://xml.kishou.go.jp/jmaxml1/body/meteorology1/" xmlns:jmx_eb="http://xml.kishou.go.jp/jmaxml1/elementBasis1/">
    <Warning type="指定河川洪水予報">
      <Item>
        <Kind>
          <Property>
            <Type>主文</Type>
            <Text>【警戒レベル３相当】上橋基準観測所（防府市）受け持ち区間　これは、高齢者等避難の発令の目安です。架空川の上橋基準観測所（防府市）では、「避難判断水位」に到達しました。今後、水位はさらに上昇する見込みです。市町村からの避難情報に十分注意するとともに、適切な防災行動をとってください。</Text>
          </Property>
        </Kind>
        <Areas codeType="河川">
          <Area>
            <Name>架空川</Name>
            <Code>9900010001</Code>
          </Area>
        </Areas>
        <Stations>
          <Station>
            <Name>上橋</Name>
            <Code type="水位観測所">99000100010000001</Code>
            <Location>防府市</Location>
          </Station>
        </Stations>
      </Item>
      <Item>
        <Kind>
          <Name>浸水想定地区</Name>
          <Code>1</Code>
          <Status>対象地域</Status>
          <Property>
            <Type>浸水想定地区</Type>
            <Text>氾濫による浸水が想定される地区※</Text>
          </Property>
        </Kind>
        <Areas>
          <Area codeType="水位観測所">
            <Name>上橋</Name>
            <Code>99000100010000001</Code>
            <Prefecture>山口県</Prefecture>
            <PrefectureCode>35000</PrefectureCode>
            <City>防府市</City>
            <CityCode>3520600</CityCode>
            <SubCityList>-</SubCityList>
          </Area>
        </Areas>
      </Item>
    </Warning>
    <MeteorologicalInfos type="水位・流量情報">
      <TimeSeriesInfo>
        <TimeDefines>
          <TimeDefine timeId="1">
            <DateTime>2026-09-01T09:00:00+09:00</DateTime>
            <Name>現況</Name>
          </TimeDefine>
          <TimeDefine timeId="2">
            <DateTime>2026-09-01T10:00:00+09:00</DateTime>
            <Name>１時間後</Name>
          </TimeDefine>
          <TimeDefine timeId="3">
            <DateTime>2026-09-01T11:00:00+09:00</DateTime>
            <Name>２時間後</Name>
          </TimeDefine>
        </TimeDefines>
        <Item>
          <Kind>
            <Name>水位</Name>
            <Property>
              <Type>水位</Type>
              <WaterLevelPart>
                <jmx_eb:WaterLevel type="水位" refID="1" unit="m" condition="正常">4.20</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="1">3</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="2" unit="m" condition="正常">4.40</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="2">3</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="3" unit="m" condition="正常">4.60</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="3">3</jmx_eb:WaterLevel>
              </WaterLevelPart>
            </Property>
          </Kind>
          <Station>
            <Name>上橋</Name>
            <Code type="水位観測所">99000100010000001</Code>
            <Location>防府市</Location>
          </Station>
        </Item>
      </TimeSeriesInfo>
    </MeteorologicalInfos>
    <AdditionalInfo>
      <FloodForecastAddition>
        <HydrometricStationPart>
          <Area codeType="水位観測所">
            <Name>上橋</Name>
            <Code>99000100010000001</Code>
            <SubCityList>山口県防府市-</SubCityList>
            <Location>防府市</Location>
          </Area>
          <Criteria>
            <jmx_eb:WaterLevel type="レベル１水防団待機水位" unit="m" condition="有効">2.00</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル２氾濫注意水位" unit="m" condition="有効">3.00</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル３避難判断水位" unit="m" condition="有効">4.00</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル４氾濫危険水位" unit="m" condition="有効">5.00</jmx_eb:WaterLevel>
          </Criteria>
        </HydrometricStationPart>
      </FloodForecastAddition>
    </AdditionalInfo>
  </Body>
</Report>
